using System.IO.Enumeration;
using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>Finds the columns that options name, outright or by a pattern.</summary>
internal static class ColumnChoice
{
    /// <summary>
    /// Checks the options, and spells out their patterns: * and ? match the columns that have no other use, and !name leaves
    /// some out again.
    /// </summary>
    public static FitOptions Resolve(TableStack tables, FitOptions options, List<CalibrationWarning> warnings)
    {
        options.Check();
        Table first = tables.Tables[0];
        bool IsPattern(string name) => (name.AsSpan().ContainsAny('*', '?') || name.StartsWith('!')) && !first.HasColumn(name);
        FitOptions named = options with
        {
            Inputs = [.. options.Inputs.Where(name => !IsPattern(name))],
            Outputs = [.. options.Outputs.Where(name => !IsPattern(name))],
            Signed = [],
            NonNegative = [],
            Define = [],
        };
        foreach (Table table in tables.Tables)
        {
            string? elsewhere = named.Inputs.Concat(named.Outputs)
                .FirstOrDefault(name => !table.HasColumn(name) && tables.Tables.Any(other => other.HasColumn(name)));
            Require.That(
                elsewhere is null,
                $"{table.Source} has no column '{elsewhere}'. Each file is a separate recording. To join them by time, give --join.");
            _ = table.ColumnsNamed(named.ColumnsNeeded().Distinct(StringComparer.OrdinalIgnoreCase));
        }

        // A defined output's own sources would give it away.
        var formulas = new FitFormulas(options);
        List<string> taken = [.. (named with { Where = [] }).ColumnsNeeded(), .. formulas.OutputSources];
        string[] outputs = Expand(options.Outputs);
        return options with { Outputs = outputs, Inputs = Expand(options.Inputs) };

        string[] Expand(IReadOnlyList<string> names)
        {
            string[] unwanted = [.. names.Where(name => IsPattern(name) && name[0] == '!').SelectMany(name => Matching(first, name[1..]))];
            taken.AddRange(unwanted);
            return [.. names.SelectMany(name => !IsPattern(name) ? [name] : name[0] == '!' ? [] : Take(name))];
        }

        string[] Take(string pattern)
        {
            string[] found = [.. Matching(first, pattern).Where(name => !taken.Any(other => AreSame(other, name)) && IsUsable(name))];
            taken.AddRange(found);
            return found;
        }

        bool IsUsable(string name)
        {
            if (first.Headings.Matches(name).Any(column => first.Headings.All[column].IsAside))
            {
                return false;
            }

            string? reason = tables.WhyUnusable(name);
            warnings.AddRange(
                reason is null ? [] : [new(FitWarningCodes.ColumnPassedOver, $"The column {name} is left out: {reason}.")]);
            return reason is null;
        }
    }

    private static bool AreSame(string first, string second) =>
        UnitText.Split(first).Name.Replace('_', ' ')
            .Equals(UnitText.Split(second).Name.Replace('_', ' '), StringComparison.OrdinalIgnoreCase);

    private static string[] Matching(Table table, string pattern)
    {
        string[] names = [.. table.ColumnNames.Where(header => header.Length > 0)
            .Select(header => UnitText.Split(header).Name is var plain && table.ColumnNames.Count(other => AreSame(other, plain)) == 1
                ? plain
                : header)
            .Where(name => FileSystemName.MatchesSimpleExpression(pattern, name))];
        Require.That(names.Length > 0, $"No column of {table.Source} matches '{pattern}'.");
        return names;
    }
}
