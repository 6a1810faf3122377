using SoftSensor.Calibration.Fitting.Data;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>Finds the inputs that one output needs, by growing and pruning a trial model.</summary>
internal sealed class StepwiseSearch(Sample sample, Prices prices, Action<int> report, CancellationToken cancellation)
{
    // A proposal's score is only a guide, so this many in a row must fail before the model counts as complete.
    private const int Patience = 3;

    // Moves that bring no new input only sharpen the model, so that weaker inputs show. They must promise this much for each row.
    private const double SharpeningPerRow = 0.02;
    private const int MaxSharpenings = 12;

    // An input whose loss costs this many times its price is not worth fitting the model again for.
    private const double PlainlyNeeded = 5;

    // The inputs that were left out are tested together through this many of their features, and let in so many at a time.
    private const int MaxPooled = 300, Batch = 8;

    // The error on stretches held out must fall to this share to confirm doubtful evidence, or to make up for half of the price.
    private const double Better = 0.95, FarBetter = 0.85;

    // With more inputs than this allows, chance would fit the rest of the rows.
    private const int RowsPerInput = 2;

    private readonly TrialFitter fitter = new(sample, cancellation);
    private readonly Proposals proposals = new(sample);
    private TrialModel model = TrialModel.Empty;
    private int sharpenings;

    private bool HasRoom => model.Inputs.Length < Math.Min(sample.FeaturesOf.Count, sample.Count / RowsPerInput);

    private double NoiseVariance => Math.Exp(model.Position[TrialModel.Noise]);

    /// <summary>The inputs that help, and then the others from the most promising.</summary>
    public (int[] Needed, int[] Others) Run()
    {
        Accept(fitter.Fit(model));
        Grow();
        if (Prune(model.Inputs, prices.OfStaying))
        {
            Grow();
            Prune(model.Inputs, prices.OfStaying);
        }

        // Many weak inputs, or some that act only together, may each be worth less than their price.
        int[] proven = model.Inputs;
        while (HasRoom && DoOthersHelp() && NextBatch() is [_, ..] batch)
        {
            Accept(fitter.Fit(model, batch, NoiseVariance / Batch));
        }

        Prune(model.Inputs.Except(proven), prices.OfStayingInGroup);
        return (model.Inputs, [.. Ranked().Select(next => next.Move.First.Input).Distinct().Except(model.Inputs)]);
    }

    private void Accept(TrialModel next)
    {
        model = fitter.Reweigh(next);
        report(model.Inputs.Length);
    }

    private bool IsNew(Move move) => move.Features.Any(feature => !model.Parts.Any(part => part.Uses(feature.Input)));

    private IEnumerable<Proposal> Ranked()
    {
        fitter.Scored(model);
        return proposals.For(model, fitter.Likelihood).Select(next => (Next: next, Worth: next.Gain - prices.Of(next.Move, model)))
            .Where(next => double.IsFinite(next.Worth)).OrderByDescending(next => next.Worth).Select(next => next.Next);
    }

    private void Grow()
    {
        HashSet<Move> tried = [];
        for (bool hasGrown = true; hasGrown && HasRoom;)
        {
            hasGrown = Ranked().Where(IsOpen).DistinctBy(next => next.Move.First.Input).Take(Patience).Any(TryToAdd);
        }

        bool IsOpen(Proposal next) => !tried.Contains(next.Move)
            && (IsNew(next.Move) || (sharpenings < MaxSharpenings && next.Gain > SharpeningPerRow * sample.Count))
            && next.Move.PartsFor(model, sample).Length > 0;

        bool TryToAdd(Proposal next)
        {
            tried.Add(next.Move);
            TrialModel larger = fitter.Fit(model, next.Move.PartsFor(model, sample), next.Variance);
            double price = prices.Of(next.Move, model);
            if (!IsWorth(larger, model, price, isDirect: !IsNew(next.Move) || next.Gain > price))
            {
                return false;
            }

            sharpenings += IsNew(next.Move) ? 0 : 1;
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
    private bool Prune(IEnumerable<int> inputs, Func<int, int[], double> priceOf)
    {
        int before = model.Inputs.Length;
        foreach (int input in inputs.OrderByDescending(input => fitter.Scored(model.Without(input)).Evidence).ToArray())
        {
            TrialModel smaller = fitter.Scored(model.Without(input));
            double price = priceOf(input, smaller.Inputs);
            if (model.Evidence - smaller.Evidence < PlainlyNeeded * (price + PlainlyNeeded) && fitter.Fit(smaller) is var fitted
                && !IsWorth(model, fitted, price, isDirect: true))
            {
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

    private bool DoOthersHelp()
    {
        int[] inputs = model.Inputs;
        Feature[] rest = [.. sample.Features.Where(feature => !feature.IsSquare && !inputs.Contains(feature.Input)
            && prices.OfBlanks(feature.Input, inputs) < Prices.Least)];
        Part[] pooled =
            [Part.Pooled(PartKind.Line, rest.Thin(MaxPooled)), Part.Pooled(PartKind.Coordinate, [.. rest.Where(view => view.Stage == 0)])];
        return rest.Length > 0 && fitter.Fit(model, pooled, NoiseVariance).Evidence - model.Evidence > Prices.OfGroup(rest);
    }
}
