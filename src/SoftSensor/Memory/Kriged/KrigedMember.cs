using System.Text.Json;
using SoftSensor.Memory.Members;
using SoftSensor.Storage;

namespace SoftSensor.Memory.Kriged;

/// <summary>
/// Kriging over the lagged inputs. Each drive enters a chain of lags at its own stage, so the analyser smooths the plant's
/// nonlinear response, as it does in fact.
/// </summary>
/// <param name="fields">Give the drives. Their weights hold their shares of the estimate.</param>
/// <param name="trend">A weight on each lagged input and then an offset, which add to the drive that has no lag.</param>
/// <param name="lags">The time constant, in steps, of each later drive's stage.</param>
internal sealed class KrigedMember(ProjectedField[] fields, float[] trend, double[] lags) : Member
{
    public const string KindName = "kriged";

    private const int MaxFields = 32, MaxPoints = 1024;

    private readonly FieldSum sum = new(fields, trend);

    public ProjectedField[] Fields => fields;

    public float[] Trend => trend;

    public double[] Lags => lags;

    public override string Kind => KindName;

    public override int StateCount => ProjectedField.Drives;

    public override double Reach => lags.Sum();

    public static KrigedMember Read(JsonElement stored, int width)
    {
        double[] lags = stored.Field("lags").AsNumbers(ProjectedField.Drives - 1);
        JsonElement[] fields = [.. stored.Field("fields").AsItems()];
        return lags.All(lag => lag > 0) && fields.Length <= MaxFields
            ? new([.. fields.Select(field => ReadField(field, width))], stored.Field("trend").AsSingles(width), lags)
            : throw new InvalidDataException("an output's lags or fields are out of range");
    }

    public override Opinion Advance(ReadOnlySpan<float> inputs, double steps, Span<double> state)
    {
        Span<float> drives = stackalloc float[ProjectedField.Drives];
        sum.FindDrives(inputs, drives);
        bool isSteady = double.IsInfinity(steps);
        double slower = 0;
        for (int stage = lags.Length - 1; stage >= 0; stage--)
        {
            double target = slower + drives[stage + 1];
            slower = state[stage] = isSteady ? target : state[stage] + (steps / (lags[stage] + steps) * (target - state[stage]));
        }

        return new((float)(slower + drives[0]));
    }

    public override void Write(Utf8JsonWriter writer) => Write(writer, afterLags: () => { }, afterTrend: () => { });

    /// <summary>Format 2 has other fields between these, and a model's fingerprint depends on their order.</summary>
    public void Write(Utf8JsonWriter writer, Action afterLags, Action afterTrend)
    {
        writer.WriteNumbers("lags", lags);
        afterLags();
        writer.WriteSingles("trend", trend);
        afterTrend();
        writer.WriteObjects("fields", fields, field =>
        {
            writer.WriteSingles("projection", [.. field.Projection.SelectMany(row => row)]);
            writer.WriteSingles("centres", [.. field.Centres.SelectMany(row => row)]);
            writer.WriteSingles("weights", [.. field.Weights.SelectMany(row => row)]);
        });
    }

    private static ProjectedField ReadField(JsonElement field, int width)
    {
        int points = field.Field("centres").AsItems().Count() / ProjectedField.Dimensions;
        return points is > 0 and <= MaxPoints
            ? new ProjectedField(
                [.. field.Field("projection").AsSingles(ProjectedField.Dimensions * width).Chunk(width)],
                [.. field.Field("centres").AsSingles(ProjectedField.Dimensions * points).Chunk(points)],
                [.. field.Field("weights").AsSingles(ProjectedField.Drives * points).Chunk(points)])
            : throw new InvalidDataException($"a field has no points, or more than {MaxPoints}");
    }
}
