using SoftSensor.Calibration.Reports;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting;

/// <summary>Gives a model's parameters the names and the units in which users fix and read them, such as spherical.range.x in metres.</summary>
internal sealed class NamedParameters(OutputData data, DistanceKind distance)
{
    private const string Variance = "variance", Range = "range", Exponent = "exponent", Noise = "noise";

    private double OutputUnit => data.Scaling.Scale * data.Scaling.Scale;

    /// <summary>Holds each parameter that an assignment names. A name may leave out parts: range means every range.</summary>
    public KrigingModel Fix(KrigingModel model, IEnumerable<string> texts)
    {
        // The unit of a power variogram's coefficient depends on its exponent, so exponents go first.
        KrigingModel start = model;
        foreach (Assignment assignment in texts.Select(text => Assignment.Parse(text, "--fix")).OrderBy(fix => Entries(start)[Matches(start, fix.Name)[0]].Role != Exponent))
        {
            Entry[] entries = Entries(model);
            Parameter[] parameters = [.. model.Parameters];
            foreach (int index in Matches(model, assignment.Name))
            {
                parameters[index] = assignment.Value / entries[index].Unit;
            }

            model = model.WithParameters(parameters);
        }

        return distance == DistanceKind.Raw && model.Covariance.Terms.Any(term => term is CovarianceTerm { Family: CovarianceFamily.Power, Variance.IsEstimated: false, Exponents: [{ IsEstimated: true }] })
            ? throw new InvalidInputException("The unit of power.variance depends on the exponent, so --fix power.exponent as well.")
            : model;
    }

    /// <summary>Every parameter as NAME=VALUE, which --fix takes back.</summary>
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
        int[] matches = [.. Enumerable.Range(0, entries.Length).Where(index => $".{entries[index].Name}.".Contains($".{name}.", StringComparison.OrdinalIgnoreCase))];
        string[] names = [.. entries.Select(entry => entry.Name)];
        return matches.DistinctBy(index => entries[index].Role).Count() switch
        {
            0 => throw new InvalidInputException($"--fix names '{name}', which this model lacks.{Spelling.Hint(name, names)} Its parameters are {string.Join(", ", names)}."),
            1 => matches,
            _ => throw new InvalidInputException($"--fix names '{name}', which could be any of {string.Join(", ", matches.Select(index => names[index]))}. Say which."),
        };
    }

    private Entry[] Entries(KrigingModel model)
    {
        CovarianceTerm[] terms = [.. model.Covariance.Terms.Cast<CovarianceTerm>()];
        return [.. terms.SelectMany((term, index) => Entries(term, 1 + terms.Take(index).Count(earlier => earlier.Family == term.Family))), new(Noise, Noise, OutputUnit)];
    }

    private IEnumerable<Entry> Entries(CovarianceTerm term, int occurrence)
    {
        string label = CovarianceNames.Of(term.Family) + (occurrence > 1 ? $"_{occurrence}" : "");
        string Suffix(int slot, int count) => distance == DistanceKind.PerInput && count > 1 ? "." + data.Inputs[term.InputAt(slot)].Name : "";
        double InputUnit(int slot) => distance == DistanceKind.Scaled ? 1 : data.Inputs[term.InputAt(slot)].Scaling.Scale;
        return
        [
            new($"{label}.{Variance}", Variance, OutputUnit / Math.Pow(distance == DistanceKind.Raw ? InputUnit(0) : 1, Degree(term))),
            .. term.LengthScales.Select((_, slot) => new Entry($"{label}.{Range}{Suffix(slot, term.LengthScales.Length)}", Range, InputUnit(slot))),
            .. term.Exponents.Select((_, slot) => new Entry($"{label}.{Exponent}{Suffix(slot, term.Exponents.Length)}", Exponent, 1)),
        ];
    }

    private sealed record Entry(string Name, string Role, double Unit);
}
