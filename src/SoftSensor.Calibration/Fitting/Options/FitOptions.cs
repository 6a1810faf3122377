using System.Diagnostics.CodeAnalysis;
using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Fitting.Options;

namespace SoftSensor.Calibration.Fitting;

/// <summary>The kind of model to fit.</summary>
public enum FitMethod
{
    /// <summary>An average of up to three nested models. It is the most accurate, and needs no tuning.</summary>
    Auto,

    /// <summary>A linear trend and a generalised exponential correlation, by maximum likelihood.</summary>
    Gp,

    /// <summary>Ordinary kriging on scaled inputs, with the variogram b + c rᵃ.</summary>
    Geostat,
}

/// <summary>Whether the model of a log remembers its inputs' past.</summary>
public enum FitMemory
{
    /// <summary>Dead times and lags are learned from the log.</summary>
    Auto,

    /// <summary>Each estimate depends on its own reading alone.</summary>
    None,
}

/// <summary>What to fit to a table.</summary>
/// <param name="Inputs">The columns that the sensor will be given.</param>
/// <param name="Outputs">The columns that it will estimate.</param>
public sealed record FitOptions(IReadOnlyList<string> Inputs, IReadOnlyList<string> Outputs)
{
    /// <summary>The kind of model. The default is <see cref="FitMethod.Auto"/>.</summary>
    public FitMethod Method { get; init; }

    /// <summary>A kriging model of your own choice, in place of <see cref="Method"/>.</summary>
    public KrigingOptions? Kriging { get; init; }

    /// <summary>The column that holds each row's time, which makes the tables logs. Each table is a separate recording.</summary>
    public string? Time { get; init; }

    /// <summary>With <see cref="Time"/>, a column whose every value is a separate recording.</summary>
    public string? Run { get; init; }

    /// <summary>With <see cref="Time"/>, whether the model remembers the past. By default it does.</summary>
    public FitMemory Memory { get; init; }

    /// <summary>Leaves out the inputs that do not help, among up to 500. The model does not ask for them.</summary>
    public bool Select { get; init; }

    /// <summary>Gives the smallest copy of the default steady model that scores nearly as well on rows left out.</summary>
    public bool Compact { get; init; }

    /// <summary>With <see cref="Time"/>, fits to an output's plain faults too, such as a frozen analyser. They are still named.</summary>
    public bool KeepFaults { get; init; }

    /// <summary>Formulas, as <c>NAME [UNIT] = FORMULA</c>. Each gives a name that the inputs or outputs use, or a further output.</summary>
    public IReadOnlyList<string> Define { get; init; } = [];

    /// <summary>Conditions that every row that is used must meet.</summary>
    public IReadOnlyList<Condition> Where { get; init; } = [];

    /// <summary>Rows to leave out. Row 1 is the first row of data, and the count runs on through several tables.</summary>
    public IReadOnlyList<int> Exclude { get; init; } = [];

    /// <summary>Outputs that may go below zero although the table never does.</summary>
    [SuppressMessage("Naming", "CA1720", Justification = "It is the word for a quantity that may be negative.")]
    public IReadOnlyList<string> Signed { get; init; } = [];

    /// <summary>Outputs that cannot go below zero although some measurements do.</summary>
    public IReadOnlyList<string> NonNegative { get; init; } = [];

    /// <summary>Chooses the rows from which a large table's parameters are estimated. A small table's fit does not depend on it.</summary>
    public int Seed { get; init; }

    /// <summary>Is told what the fit is doing, from any thread.</summary>
    public IProgress<string>? Progress { get; init; }

    /// <summary>The inputs that <see cref="Select"/> has taken out of <see cref="Inputs"/>.</summary>
    internal IReadOnlyList<string> Dropped { get; init; } = [];

    /// <summary>The model that is being fitted again, if any.</summary>
    internal SensorModel? Former { get; init; }

    /// <summary>The one kriging model that is asked for, or null for <see cref="FitMethod.Auto"/>.</summary>
    internal KrigingOptions? ChosenKriging => Kriging ?? Method switch
    {
        FitMethod.Gp => KrigingOptions.Gp,
        FitMethod.Geostat => KrigingOptions.Geostat,
        _ => null,
    };

    /// <summary>Every column that the fit will ask for. Give it to <see cref="Tables.TableOptions.Columns"/> to read no others.</summary>
    public IReadOnlyList<string> ColumnsNeeded()
    {
        Check();
        string?[] log = [Time, Run];
        return
        [
            .. Inputs.Select(name => name.TrimStart('!')), .. Inputs, .. Outputs, .. log.OfType<string>(), .. Where.Select(
                condition => condition.Column),
            .. Kriging?.Drift ?? [], .. Kriging?.Cokriged ?? [], .. new FitFormulas(this).Sources,
        ];
    }

    /// <summary>How the fit aligns a table that is not aligned yet. To join files or remove a delay, start from these.</summary>
    public LogOptions ToLogOptions()
    {
        Check();
        var formulas = new FitFormulas(this);
        return new()
        {
            Time = Time is null ? [] : [Time],
            Run = Run,
            Inputs = [.. Inputs, .. Kriging?.Drift ?? [], .. formulas.InputSources],
            Outputs = [.. Outputs, .. Kriging?.Cokriged ?? [], .. formulas.OutputSources],
            Model = Former,
        };
    }

    /// <summary>Refuses what is wrong whatever the table holds.</summary>
    internal void Check()
    {
        Require.Names(Inputs, "FitOptions.Inputs");
        Require.Names(Outputs, "FitOptions.Outputs");
        Require.Items(Define, "FitOptions.Define");
        Require.Names(Signed, "FitOptions.Signed");
        Require.Names(NonNegative, "FitOptions.NonNegative");
        Require.Items(Where, "FitOptions.Where");
        Require.Items(Exclude, "FitOptions.Exclude");
        Require.Defined(Method, "FitOptions.Method");
        Require.Defined(Memory, "FitOptions.Memory");
        Require.That(
            Kriging is null || Method == FitMethod.Auto,
            "FitOptions.Kriging takes the place of FitOptions.Method, so set only one. To amend a method, start from its preset.");
        Require.That(Time is not null || Run is null, "FitOptions.Run separates the recordings of a log, so it needs FitOptions.Time.");
        Require.That(
            !Compact || ChosenKriging is null,
            "FitOptions.Compact copies the default model, so it cannot be given with another FitOptions.Method or its settings.");
        Require.That(
            !Compact || Time is null || Memory == FitMemory.None,
            "FitOptions.Compact is for steady models. With FitOptions.Time, give FitOptions.Memory none, or leave it out.");
        Kriging?.Check();
        foreach (string name in Signed.Concat(NonNegative))
        {
            Require.That(
                Outputs.Lists(name),
                $"FitOptions.Signed and FitOptions.NonNegative take outputs, and '{name}' is not one.{Spelling.Hint(name, Outputs)}");
        }

        string? both = Signed.FirstOrDefault(NonNegative.Lists);
        Require.That(both is null, $"'{both}' cannot be both FitOptions.Signed and FitOptions.NonNegative.");
    }
}
