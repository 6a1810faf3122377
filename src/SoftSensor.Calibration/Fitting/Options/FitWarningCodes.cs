namespace SoftSensor.Calibration.Fitting;

/// <summary>The codes of the warnings that a fit or a diagnosis gives.</summary>
public static class FitWarningCodes
{
    /// <summary>Rows were left out because an input is empty.</summary>
    public const string MissingInput = "missing_input";

    /// <summary>An output is empty in some rows, and is fitted on the others.</summary>
    public const string MissingOutput = "missing_output";

    /// <summary>Exact copies of a row count once.</summary>
    public const string CopiedRows = "copied_rows";

    /// <summary>Rows repeat an operating point, and are left out together.</summary>
    public const string RepeatedPoints = "repeated_points";

    /// <summary>The rows follow each other as in a log, but no time was given.</summary>
    public const string RowsInSequence = "rows_in_sequence";

    /// <summary>The search for a model's parameters ran out of steps.</summary>
    public const string NotConverged = "not_converged";

    /// <summary>A pattern matched a column that cannot be an input, such as a name or a date.</summary>
    public const string ColumnPassedOver = "column_passed_over";

    /// <summary>Rows of a log have no time, or one that goes back.</summary>
    public const string TimeOutOfOrder = "time_out_of_order";

    /// <summary>A log repeats each value of an output until the next, so only the first of each is a measurement.</summary>
    public const string HeldOutput = "held_output";

    /// <summary>A log draws straight lines between an output's samples, so only their corners are measurements.</summary>
    public const string InterpolatedOutput = "interpolated_output";

    /// <summary>An output of a log is plainly wrong in some rows, as when its analyser is frozen or on a calibration gas.</summary>
    public const string FaultyOutput = "faulty_output";

    /// <summary>An output of a log moves before its inputs do.</summary>
    public const string OutputLeads = "output_leads";

    /// <summary>An input never changes, so the model ignores it.</summary>
    public const string ConstantInput = "constant_input";

    /// <summary><see cref="FitOptions.Select"/> left out inputs that do not help.</summary>
    public const string InputsDropped = "inputs_dropped";

    /// <summary>What <see cref="FitOptions.Compact"/> saved for an output, and what it gave up.</summary>
    public const string Compacted = "compacted";

    /// <summary>An output never changes, so its model is flat.</summary>
    public const string ConstantOutput = "constant_output";

    /// <summary>There are too few rows to trust the model or its scores.</summary>
    public const string FewRows = "few_rows";

    /// <summary>The inputs explain little of an output.</summary>
    public const string PoorFit = "poor_fit";

    /// <summary>The other rows contradict some values.</summary>
    public const string SuspectRows = "suspect_rows";

    /// <summary>The rows cannot tell some terms of the trend apart, so those were left out.</summary>
    public const string TrendTermsDropped = "trend_terms_dropped";

    /// <summary>The covariance is not valid in this many inputs.</summary>
    public const string InvalidCovariance = "invalid_covariance";

    /// <summary>A formula uses a name that the table lacks, or a column that is held between its samples.</summary>
    public const string Formula = "formula";

    /// <summary>A diagnosis passed over an output that has too few rows, or never changes.</summary>
    public const string NotJudged = "not_judged";
}
