namespace SoftSensor.Calibration.Validation;

/// <summary>The codes of the warnings that applying a model to a table gives.</summary>
public static class ReadingWarningCodes
{
    /// <summary>The table has a column in another unit than the model.</summary>
    public const string OtherUnit = "other_unit";

    /// <summary>The table, or some of its rows, have no times, which a memory, a total or a period needs.</summary>
    public const string NoTime = "no_time";

    /// <summary>The table lacks a column that the model's conditions name.</summary>
    public const string ConditionNotChecked = "condition_not_checked";

    /// <summary>The table has no measured value of an output.</summary>
    public const string NotScored = "not_scored";

    /// <summary>The intervals hold clearly fewer measurements than they claim.</summary>
    public const string PoorCoverage = "poor_coverage";
}
