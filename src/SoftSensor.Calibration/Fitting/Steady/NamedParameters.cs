using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>Gives parameters the names and units in which users fix and read them, such as spherical.range.x in metres.</summary>
internal sealed class NamedParameters(OutputData data, DistanceKind distance)
{
    private const string Variance = "variance";
    private const string Range = ParameterNames.Range, Exponent = ParameterNames.Exponent, Noise = ParameterNames.Noise;

    private double OutputUnit => data.Scaling.Scale * data.Scaling.Scale;

    /// <summary>Holds each parameter that is named. A name may leave out parts: range means every range.</summary>
    public KrigingModel Fix(KrigingModel model, IEnumerable<(string Name, double Value)> values)
    {
        // The unit of a power variogram's coefficient depends on its exponent, so exponents go first.
        KrigingModel start = model;
        foreach ((string name, double value) in values.OrderBy(held => Entries(start)[Matches(start, held.Name)[0]].Role != Exponent))
        {
            Entry[] entries = Entries(model);
            Parameter[] parameters = [.. model.Parameters];
            foreach (int index in Matches(model, name))
            {
                parameters[index] = value / entries[index].Unit;
            }

            model = model.WithParameters(parameters);
        }

        bool isUnitOpen = distance == DistanceKind.Raw && model.Covariance.Terms.Any(term =>
            term is CovarianceTerm { Family: CovarianceFamily.Power, Variance.IsEstimated: false, Exponents: [{ IsEstimated: true }] });
        Require.That(!isUnitOpen, "The unit of power.variance depends on the exponent, so give KrigingOptions.Fixed power.exponent too.");
        return model;
    }

    /// <summary>Every parameter as NAME=VALUE, by the names that <see cref="Fix"/> takes.</summary>
    public string Describe(KrigingModel model) => string.Join(", ", Entries(model).Zip(model.Parameters, (entry, parameter) =>
        $"{entry.Name}={Figures.Round(parameter.Value * entry.Unit)}{(parameter.IsEstimated ? "" : " (fixed)")}"));

    private static double Degree(CovarianceTerm term) => term.Family switch
    {
        CovarianceFamily.Power => term.ExponentAt(0),
        _ => term.RequiredTrendDegree < 0 ? 0 : (2 * term.RequiredTrendDegree) + 1,
    };

    private int[] Matches(KrigingModel model, string name)
    {
        Entry[] entries = Entries(model);
        Entry[] matches = [.. entries.Where(entry => $".{entry.Name}.".Contains($".{name}.", StringComparison.OrdinalIgnoreCase))];
        string[] names = [.. entries.Select(entry => entry.Name)];
        string named = $"KrigingOptions.Fixed names '{name}'";
        Require.That(
            matches.Length > 0,
            $"{named}, which this model lacks.{Spelling.Hint(name, names)} Its parameters are {string.Join(", ", names)}.");
        Require.That(
            matches.All(entry => entry.Role == matches[0].Role),
            $"{named}, which could be any of {string.Join(", ", matches.Select(entry => entry.Name))}. Say which.");
        return [.. matches.Select(entry => Array.IndexOf(entries, entry))];
    }

    private Entry[] Entries(KrigingModel model)
    {
        CovarianceTerm[] terms = [.. model.Covariance.Terms.Cast<CovarianceTerm>()];
        int Occurrence(int index) => 1 + terms.Take(index).Count(earlier => earlier.Family == terms[index].Family);
        return [.. terms.SelectMany((term, index) => Entries(term, Occurrence(index))), new(Noise, Noise, OutputUnit)];
    }

    private IEnumerable<Entry> Entries(CovarianceTerm term, int occurrence)
    {
        string label = FamilyNames.Of(term.Family) + (occurrence > 1 ? $"_{occurrence}" : "");
        string Name(string role, int slot, int count) =>
            $"{label}.{role}" + (distance == DistanceKind.PerInput && count > 1 ? "." + data.Inputs[term.InputAt(slot)].Name : "");
        double InputUnit(int slot) => distance == DistanceKind.Scaled ? 1 : data.Inputs[term.InputAt(slot)].Scaling.Scale;
        return
        [
            new($"{label}.{Variance}", Variance, OutputUnit / Math.Pow(distance == DistanceKind.Raw ? InputUnit(0) : 1, Degree(term))),
            .. term.LengthScales.Select((_, slot) => new Entry(Name(Range, slot, term.LengthScales.Length), Range, InputUnit(slot))),
            .. term.Exponents.Select((_, slot) => new Entry(Name(Exponent, slot, term.Exponents.Length), Exponent, 1)),
        ];
    }

    private sealed record Entry(string Name, string Role, double Unit);
}
