using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Flow;

/// <summary>What a probe's history says of it.</summary>
internal enum ProbeVerdict
{
    Good,

    /// <summary>It has left its pattern, while the others keep theirs.</summary>
    Departed,

    /// <summary>Its speed does not follow the flow.</summary>
    Stuck,
}

/// <summary>One probe's history. Its share is its speed over what developed flow at the same rate would give it.</summary>
internal struct ProbeRecord
{
    /// <summary>Its usual share.</summary>
    public double Pattern;

    /// <summary>How many blocks of readings the pattern rests on.</summary>
    public int Blocks;

    /// <summary>The mean squared change of the share from one block to the next. A slow drift does not inflate it.</summary>
    public double Jitter;

    /// <summary>The share in the last block.</summary>
    public double Last;

    public ProbeVerdict Verdict;

    /// <summary>For a departed probe: its share over its pattern.</summary>
    public double Gain;

    /// <summary>For a departed probe: for how many blocks it has been so.</summary>
    public int DepartedBlocks;

    /// <summary>For a departed probe: for how many blocks in a row it has been back at its pattern.</summary>
    public int AgreeingBlocks;

    /// <summary>Whether the other probes contradicted it while its pattern was learned, so that the pattern may be a fault's.</summary>
    public bool WasContradicted;

    public FlowResponse Response;

    public static ProbeRecord Read(JsonElement stored)
    {
        double[] response = stored.Field("response").AsNumbers(5);
        return new ProbeRecord
        {
            Pattern = stored.Field("pattern").AsNumber(),
            Blocks = stored.Field("blocks").AsInteger(0, PatternReview.LearnedBlocks),
            Jitter = stored.Field("jitter").AsNumber(),
            Last = stored.Field("last").AsNumber(),
            Verdict = (ProbeVerdict)stored.Field("verdict").AsInteger(0, (int)ProbeVerdict.Stuck),
            Gain = stored.Field("gain").AsNumber(),
            DepartedBlocks = stored.Field("departedBlocks").AsInteger(0, PatternReview.LearnedBlocks),
            AgreeingBlocks = stored.Field("agreeingBlocks").AsInteger(0, PatternReview.LearnedBlocks),
            WasContradicted = stored.Field("contested").GetBoolean(),
            Response = new FlowResponse(response[0], response[1], response[2], response[3], response[4]),
        };
    }

    public readonly void WriteFields(Utf8JsonWriter writer)
    {
        writer.WriteNumber("pattern", Pattern);
        writer.WriteNumber("blocks", Blocks);
        writer.WriteNumber("jitter", Jitter);
        writer.WriteNumber("last", Last);
        writer.WriteNumber("verdict", (int)Verdict);
        writer.WriteNumber("gain", Gain);
        writer.WriteNumber("departedBlocks", DepartedBlocks);
        writer.WriteNumber("agreeingBlocks", AgreeingBlocks);
        writer.WriteBoolean("contested", WasContradicted);
        writer.WriteNumbers("response", [Response.X, Response.XX, Response.XU, Response.U, Response.UU]);
    }
}
