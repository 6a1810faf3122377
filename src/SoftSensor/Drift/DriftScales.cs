using System.Runtime.CompilerServices;
using SoftSensor.Flow;
using SoftSensor.Memory;
using SoftSensor.Regression;

namespace SoftSensor.Drift;

/// <summary>What a drift correction must know of a model: where a reading lies, and which references can be believed.</summary>
internal sealed class DriftScales
{
    /// <summary>Far outside the data, as with a stopped engine, a residual is the model's ignorance and not a bias.</summary>
    private const double MaxWidthOverTypical = 10;

    /// <summary>A model without noise claims no error at its typical reading, which is one of its own rows.</summary>
    private const double MinWidthLimitInDeviations = 0.5;

    /// <summary>No calibration table of a hundred rows or fewer has a value this far from its mean.</summary>
    private const double MaxPlausibleDeviations = 10;

    /// <summary>A meter that is wrong by this factor has the wrong unit or the wrong pipe, and has not drifted.</summary>
    private const double MaxPlausibleFlowRatio = 3;

    /// <summary>A trend in the residuals is not followed beyond this many standard deviations.</summary>
    private const float MaxCoordinate = 4;

    private static readonly ConditionalWeakTable<SensorModel, DriftScales> Known = [];

    private readonly CalibrationSpread? spread;
    private readonly Estimate[] typical;
    private readonly RegressionModel? present;

    private DriftScales(SensorModel model)
    {
        (spread, IsProportional, present) = (model.Spread, model is FlowModel, (model as MemoryModel)?.Present);
        Dimensions = spread is not null ? spread.Inputs.Length + 1 : IsProportional ? 1 : 0;
        typical = new Estimate[model.Outputs.Count];
        if (Dimensions > 0)
        {
            model.CreateEstimator().Estimate(model.TypicalReading(), typical);
        }
    }

    /// <summary>A meter's error is a share of the flow, and no correction may turn no flow into some.</summary>
    public bool IsProportional { get; }

    /// <summary>How many coordinates <see cref="Locate"/> gives.</summary>
    public int Dimensions { get; }

    public static DriftScales Of(SensorModel model) => Known.GetValue(model, known => new DriftScales(known));

    /// <summary>
    /// Gives the standardised inputs and, last, the estimate itself, on which an analyser's span error depends.
    /// A meter's only coordinate is the logarithm of its flow.
    /// </summary>
    public void Locate(int output, ReadOnlySpan<double> inputs, double estimate, Span<float> point)
    {
        if (spread is null)
        {
            point.Fill(Coordinate(Math.Log(Math.Abs(estimate / typical[output].Value))));
            return;
        }

        for (int input = 0; input < spread.Inputs.Length; input++)
        {
            point[input] = input < inputs.Length ? Coordinate(spread.Inputs[input].Standardise(inputs[input])) : 0;
        }

        point[^1] = Coordinate(spread.Outputs[output].Standardise(estimate));
    }

    /// <summary>Whether an interval is too wide for a reference to be compared with its estimate.</summary>
    public bool IsTooVague(int output, double width, ReadOnlySpan<double> inputs) => spread is not null
        && width > MaxWidthOverTypical * (typical[output].High - typical[output].Low)
        && width > MinWidthLimitInDeviations * spread.Outputs[output].Deviation
        && !IsTransient(inputs);

    /// <summary>Whether a value is far from the estimate and from all that was calibrated, as a dead analyser's 65535 is.</summary>
    public bool IsImplausible(int output, Estimate estimate, double measured)
    {
        if (spread is null)
        {
            return IsProportional && measured / estimate.Value is < 1 / MaxPlausibleFlowRatio or > MaxPlausibleFlowRatio;
        }

        ColumnSpread calibrated = spread.Outputs[output];
        double outside = Math.Max(estimate.Low - measured, measured - estimate.High);
        return Math.Abs(calibrated.Standardise(measured)) > MaxPlausibleDeviations && outside > calibrated.Deviation;
    }

    /// <summary>Within its inputs' range, a memory is unsure only after a start or in a transient, where a reference helps most.</summary>
    private bool IsTransient(ReadOnlySpan<double> inputs)
    {
        bool isWithin = present is not null && !inputs.IsEmpty;
        for (int at = 0; isWithin && at < present!.Columns.Count; at++)
        {
            double value = present.Encoding.At(inputs, at);
            isWithin = value >= present.Columns[at].Least && value <= present.Columns[at].Greatest;
        }

        return isWithin;
    }

    // An input that was replaced or left out lies at the centre.
    private static float Coordinate(double value) => double.IsNaN(value) ? 0 : (float)Math.Clamp(value, -MaxCoordinate, MaxCoordinate);
}
