using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>The evidence that a move must gain. The best of N idle choices gains about ln N by chance, so that is the price.</summary>
/// <param name="sample">The measurements.</param>
/// <param name="widths">How many of a model's inputs each candidate counts for.</param>
/// <param name="kept">The candidates that are kept anyway, and so cost nothing.</param>
internal sealed class Prices(Sample sample, int[] widths, IReadOnlySet<int> kept)
{
    /// <summary>The price of a choice with no rivals.</summary>
    public const double Least = 1;

    // Neighbouring lags, and a feature's waves, are alike, so about this many count as one choice.
    private const double AlikeFeatures = 4;

    // An input that is blank in a tenth of the rows must explain a further 2% of what the others leave.
    private const double PerLostRow = 0.1;

    /// <summary>What the inputs that were left out must gain together. The more they are, the more harm they would do if idle.</summary>
    public static double OfGroup(Feature[] features) => Math.Log(1 + features.DistinctBy(feature => feature.Input).Count());

    public double Of(Move move, TrialModel model)
    {
        int[] inputs = model.Inputs;
        double price = Least + move.Kind switch
        {
            PartKind.Curve => Math.Log(Part.Cosines / AlikeFeatures),
            PartKind.Product => Math.Log(2 + inputs.Length),
            _ => 0,
        };
        foreach (Feature feature in move.Features.Except(model.Features))
        {
            price += OfLag(feature.Input) + (inputs.Contains(feature.Input) ? 0 : OfInput(feature.Input, inputs));
            inputs = [.. inputs.Union([feature.Input])];
        }

        return price;
    }

    /// <summary>What an input must be worth in order to stay among some others.</summary>
    public double OfStaying(int input, int[] others) => Least + OfLag(input) + OfInput(input, others);

    /// <summary>The same for one of a group that has paid its way as a whole.</summary>
    public double OfStayingInGroup(int input, int[] others) => (Least / 2) + OfBlanks(input, others);

    /// <summary>The price of the rows that an input's blanks would take from the fit, or infinity if a model has no room for it.</summary>
    public double OfBlanks(int input, int[] others)
    {
        int[] before = [.. kept.Union(others)];
        return before.Union([input]).Sum(each => widths[each]) > RegressionModel.MaxInputs ? double.PositiveInfinity
            : sample.Blanks[input].Length == 0 ? 0
            : PerLostRow * sample.Count * Math.Log((sample.CompleteRows(before) + 1.0) / (sample.CompleteRows([.. before, input]) + 1));
    }

    private double OfLag(int input) => Math.Log(1 + ((sample.FeaturesOf[input].Count() - 1) / AlikeFeatures));

    // The more of the candidates have proved useful, the likelier the next is to be.
    private double OfInput(int input, int[] others) => kept.Contains(input)
        ? 0
        : Math.Log(Math.Max(1, (sample.FeaturesOf.Count - others.Length) / (others.Length + 1.0))) + OfBlanks(input, others);
}
