using SoftSensor.Calibration.Fitting.Data;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>Finds the inputs that one output needs, by adding to a trial model and taking from it while the evidence pays the price.</summary>
internal sealed class StepwiseSearch(Sample sample, Prices prices, Action<int> report, CancellationToken cancellation)
{
    public static Action<string>? Trace;

    // A proposal's score is only a guide, so this many in a row must fail before the model counts as complete.
    private const int Patience = 3;

    // Moves that bring no new input only sharpen the model, so that weaker inputs show. They must promise this much for each row.
    private const double SharpeningPerRow = 0.02;
    private const int MaxSharpenings = 12;

    // An input whose loss costs this many times its price is not worth fitting the model again for.
    private const double PlainlyNeeded = 5;

    // The inputs that were left out still help, taken together, if they gain this much: odds of 20 to 1.
    private const double PooledGain = 3;
    private const int MaxPooled = 300, Batch = 8;

    // The error on stretches held out must fall to this share to confirm doubtful evidence, or to make up for half of the price.
    private const double Better = 0.95, FarBetter = 0.85;

    private const int RowsPerInput = 2;

    private readonly TrialFitter fitter = new(sample, cancellation);
    private readonly Proposals proposals = new(sample);
    private TrialModel model = TrialModel.Empty;
    private int sharpenings;

    private bool HasRoom => model.Inputs.Length < Math.Min(sample.FeaturesOf.Count, sample.Count / RowsPerInput);

    /// <summary>The inputs that help, and then the others from the most promising.</summary>
    public (int[] Needed, int[] Others) Run()
    {
        Accept(fitter.Fit(model));
        Grow();
        if (Prune(prices.OfStaying))
        {
            Grow();
            Prune(prices.OfStaying);
        }

        // Many weak inputs, or some that act only together, may each be worth less than their price.
        int[] proven = model.Inputs;
        while (HasRoom && RestHelp() && NextBatch() is [_, ..] batch)
        {
            Accept(fitter.Fit(model, batch, Math.Exp(model.Position[TrialModel.Noise]) / Batch));
        }

        if (model.Inputs.Length > proven.Length)
        {
            Prune((input, others) => proven.Contains(input) ? double.NegativeInfinity : prices.OfBlanks(input, others) + (Prices.Least / 2));
        }

        return (model.Inputs, [.. Ranked().Select(next => next.Move.First.Input).Distinct().Except(model.Inputs)]);
    }

    private void Accept(TrialModel next)
    {
        model = fitter.Reweigh(next);
        report(model.Inputs.Length);
    }

    private bool IsNew(Move move) => move.Features.Any(feature => !model.Parts.Any(part => part.Uses(feature.Input)));

    private double PriceOf(Move move) => prices.Of(move, model);

    private IEnumerable<(Move Move, double Gain, double Variance)> Ranked()
    {
        fitter.Scored(model);
        return proposals.For(model, fitter.Likelihood).Where(next => next.Gain > 0 || next.Move.Kind == PartKind.Line)
            .Select(next => (Next: next, Worth: next.Gain - PriceOf(next.Move))).Where(next => double.IsFinite(next.Worth))
            .OrderByDescending(next => next.Worth).Select(next => next.Next);
    }

    private void Grow()
    {
        HashSet<Move> tried = [];
        while (HasRoom && Ranked()
            .Where(next => !tried.Contains(next.Move) && (IsNew(next.Move) || (sharpenings < MaxSharpenings && next.Gain > SharpeningPerRow * sample.Count)))
            .Where(next => next.Move.PartsFor(model, sample).Length > 0)
            .DistinctBy(next => next.Move.First.Input).Take(Patience).Any(next => Try(next.Move, next.Variance, next.Gain)))
        {
        }

        bool Try(Move move, double variance, double g)
        {
            tried.Add(move);
            TrialModel larger = fitter.Fit(model, move.PartsFor(model, sample), variance);
            Trace?.Invoke($"H {fitter.HeldOutRatio(larger, model):F2} {move.Kind} {move.First.Input}@{move.First.Stage}{(move.First.IsSquare ? "sq" : "")} {move.Second.Input}@{move.Second.Stage} screen {g:F1} gain {larger.Evidence - model.Evidence:F1} price {PriceOf(move):F1} pos {string.Join(' ', larger.Position.Take(6).Select(p => p.ToString("F1")))}");
            if (!IsWorth(larger, model, PriceOf(move), isDirect: !IsNew(move) || g > PriceOf(move)))
            {
                return false;
            }

            sharpenings += IsNew(move) ? 0 : 1;
            Accept(larger);
            return true;
        }
    }

    /// <summary>
    /// Whether a larger model is worth its price. In a log, stretches held out decide where the evidence can mislead: a tag may help the
    /// surface only as a clock, and a slow input that matters has little evidence, since a drift could do the same.
    /// </summary>
    private bool IsWorth(TrialModel larger, TrialModel smaller, double price, bool isDirect)
    {
        double gain = larger.Evidence - smaller.Evidence;
        return sample.Folds.Length < 2 ? gain > price
            : gain > price ? isDirect || fitter.HeldOutRatio(larger, smaller) < Better
            : gain > price / 2 && fitter.HeldOutRatio(larger, smaller) < FarBetter;
    }

    /// <summary>Takes out each input that later ones have made needless, and says whether there was any.</summary>
    private bool Prune(Func<int, int[], double> priceOf)
    {
        int before = model.Inputs.Length;
        foreach (int input in model.Inputs.OrderByDescending(input => fitter.Scored(model.Without(input)).Evidence).ToArray())
        {
            TrialModel smaller = fitter.Scored(model.Without(input));
            double price = priceOf(input, smaller.Inputs);
            if (model.Evidence - smaller.Evidence < PlainlyNeeded * (price + PlainlyNeeded) && fitter.Fit(smaller) is var fitted
                && !IsWorth(model, fitted, price, isDirect: true))
            {
                Trace?.Invoke($"prune {input} loss {model.Evidence - fitted.Evidence:F1} price {price:F1}");
                model = fitted;
            }
        }

        return model.Inputs.Length < before;
    }

    /// <summary>The parts for the most promising of the inputs that are left out, as many as fit.</summary>
    private Part[] NextBatch()
    {
        (List<int> inputs, List<Part> parts) = ([.. model.Inputs], []);
        foreach (Move move in Ranked().Select(next => next.Move).Where(move => move.Kind == PartKind.Line && IsNew(move))
            .DistinctBy(move => move.First.Input).Take(Batch).Where(move => prices.OfBlanks(move.First.Input, [.. inputs]) < Prices.Least))
        {
            inputs.Add(move.First.Input);
            parts.AddRange(move.PartsFor(model, sample));
        }

        return [.. parts];
    }

    private bool RestHelp()
    {
        int[] inputs = model.Inputs;
        Feature[] rest = [.. sample.Features.Where(feature => !feature.IsSquare && !inputs.Contains(feature.Input)
            && prices.OfBlanks(feature.Input, inputs) < Prices.Least)];
        Part[] pooled =
            [Part.Pooled(PartKind.Line, rest.Thin(MaxPooled)), Part.Pooled(PartKind.Coordinate, [.. rest.Where(view => view.Stage == 0)])];
        double gain = rest.Length == 0 ? 0 : fitter.Fit(model, pooled, Math.Exp(model.Position[TrialModel.Noise])).Evidence - model.Evidence;
        Trace?.Invoke($"rest {gain:F1}");
        return gain > PooledGain;
    }
}
