using SoftSensor.Memory.Feedback;
using SoftSensor.Memory.Kriged;
using SoftSensor.Memory.Linear;
using SoftSensor.Memory.Members;

namespace SoftSensor.Calibration.Export;

/// <summary>Writes a member as the constants of its kind's C.</summary>
internal static class MemberWriter
{
    /// <summary>Gives the call that asks the member, whose state starts at a place among all members'.</summary>
    public static string Write(CSource c, string name, Member member, int stateAt) => member switch
    {
        LinearMember linear => $"ask_linear({Write(c, name, linear)}, past->lags)",
        KrigedMember kriged => $"ask_kriged({Write(c, name, kriged)}, past->lags, moved, past->members + {stateAt})",
        FeedbackMember feedback => $"ask_feedback({Write(c, name, feedback)}, past->lags, moved, past->members + {stateAt})",
        _ => throw new NotSupportedException($"A {member.Kind} member has no C."),
    };

    private static string Write(CSource c, string name, LinearMember member)
    {
        c.Include("weighing", codeBytes: 50);
        c.Include("linear_member", codeBytes: 50);
        return c.Struct("linear_member", name, ("weights", Singles(c, $"{name}_weights", member.Weights)));
    }

    private static string Write(CSource c, string name, KrigedMember member)
    {
        c.Include("weighing", codeBytes: 50);
        if (c.Include("kriged_member", codeBytes: 1000))
        {
            c.Define("FIELD_DIMENSIONS", ProjectedField.Dimensions);
            c.Define("FIELD_DRIVES", ProjectedField.Drives);
        }

        string fields = c.Structs("projected_field", $"{name}_fields", member.Fields.Select(field => new (string, object)[]
        {
            ("point_count", field.Centres[0].Length),
            ("projection", Singles(c, $"{name}_projection", field.Projection.SelectMany(row => row))),
            ("points", Singles(c, $"{name}_points", field.Centres[0].SelectMany((_, point) =>
                field.Centres.Concat(field.Weights).Select(row => row[point])))),
        }));
        return c.Struct(
            "kriged_member", name,
            ("field_count", member.Fields.Length), ("fields", fields), ("trend", Singles(c, $"{name}_trend", member.Trend)),
            ("lengths", c.Array("double", $"{name}_lengths", member.Lags)));
    }

    private static string Write(CSource c, string name, FeedbackMember member)
    {
        if (c.Include("feedback_member", codeBytes: 2500))
        {
            c.Define("NET_STATES", FeedbackNetwork.States);
            c.Define("NET_WIDTH", FeedbackNetwork.Width);
        }

        string networks = c.Structs("network", $"{name}_networks", member.Networks.Select(one => new (string, object)[]
        {
            ("share", one.Share),
            ("on_units", Rows(one.Network, "on_units", FeedbackNetwork.UnitRow..FeedbackNetwork.LinearRow)),
            ("on_signal", Rows(one.Network, "on_signal", FeedbackNetwork.LinearRow..FeedbackNetwork.StartRow)),
            ("at_start", Rows(one.Network, "at_start", FeedbackNetwork.StartRow..FeedbackNetwork.HiddenRow)),
            ("hidden", Rows(one.Network, "hidden", FeedbackNetwork.HiddenRow..)),
            ("bounds", c.Array("double", $"{name}_bounds", one.Network.Bounds)),
        }));
        return c.Struct(
            "feedback_member", name,
            ("tap_count", member.Taps.Length), ("network_count", member.Networks.Length), ("stride", (double)member.Stride),
            ("taps", c.Array("int", $"{name}_taps", member.Taps.Select(tap => (double)tap))), ("networks", networks));

        string Rows(FeedbackNetwork network, string role, Range rows) =>
            Singles(c, $"{name}_{role}", network.Weights.Chunk(FeedbackNetwork.Width).Take(rows).SelectMany(row => row));
    }

    private static string Singles(CSource c, string name, IEnumerable<float> values) =>
        c.Array("float", name, values.Select(value => (double)value));
}
