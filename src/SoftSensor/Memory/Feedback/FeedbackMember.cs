using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json;
using SoftSensor.Memory.Members;
using SoftSensor.Storage;
using static SoftSensor.Memory.Feedback.FeedbackNetwork;

namespace SoftSensor.Memory.Feedback;

/// <summary>
/// A member whose state has feedback, so that it can ring, integrate and follow a slow or nonlinear lag. It is the weighted mean
/// of a few networks, whose spread is its variance.
/// </summary>
/// <param name="taps">Which of the lagged inputs the networks read.</param>
/// <param name="stride">The length of their step, in the model's usual steps.</param>
/// <param name="networks">Each with its share.</param>
internal sealed class FeedbackMember(int[] taps, int stride, (FeedbackNetwork Network, double Share)[] networks) : Member
{
    public const string KindName = "feedback";

    private const int MaxNetworks = 32;

    public int[] Taps => taps;

    public int Stride => stride;

    public (FeedbackNetwork Network, double Share)[] Networks => networks;

    public override string Kind => KindName;

    /// <summary>The grid's phase, the last inputs, and then each network's state at the grid's last point and at its next.</summary>
    public override int StateCount => 1 + taps.Length + (2 * States * networks.Length);

    // Its lags are those that the log could show, as are the chain's.
    public override double Reach => 0;

    public static FeedbackMember Read(JsonElement stored, int width)
    {
        int[] taps = [.. stored.Field("taps").AsItems().Select(tap => tap.AsInteger(0, width - 1))];
        JsonElement[] networks = [.. stored.Field("networks").AsItems()];
        return taps.Length <= MaxInputs && networks.Length <= MaxNetworks
            ? new(taps, stored.Field("stride").AsInteger(1, int.MaxValue), [.. networks.Select(ReadNetwork)])
            : throw new InvalidDataException("a member with feedback has too many inputs or networks");

        (FeedbackNetwork, double) ReadNetwork(JsonElement network) => (
            new(network.Field("weights").AsSingles(WeightCount(taps.Length)), network.Field("bounds").AsNumbers(2 * States)),
            network.Field("share").AsNumber());
    }

    public override Opinion Start(ReadOnlySpan<float> inputs, Span<double> state) => Begin(inputs, state, isSteady: false);

    public override Opinion Advance(ReadOnlySpan<float> inputs, double steps, Span<double> state)
    {
        if (double.IsInfinity(steps))
        {
            return Begin(inputs, state, isSteady: true);
        }

        Span<float> signal = stackalloc float[Width];
        steps /= stride;
        if (StepGrid.IsOffset(state[0], steps))
        {
            Fill(signal, inputs, state, share: 0);
            _ = StepAll(signal, state, state[0], keeps: true);
            state[0] = 0;
        }

        Opinion opinion = default;
        int passed = StepGrid.Pass(ref state[0], steps);
        for (int back = passed - 1; back >= 0; back--)
        {
            Fill(signal, inputs, state, StepGrid.ShareAt(back, state[0], steps));
            opinion = StepAll(signal, state, phase: 1, keeps: true);
        }

        if (passed == 0 || !StepGrid.IsOnGrid(state[0]))
        {
            Fill(signal, inputs, state, share: 1);
            opinion = StepAll(signal, state, state[0], keeps: false);
        }

        Remember(inputs, state);
        return opinion;
    }

    public override double Shift(ReadOnlySpan<float> inputs, Span<double> state, double change)
    {
        Span<float> signal = stackalloc float[Width];
        Fill(signal, inputs, state, share: 1);
        double before = StepAll(signal, state, state[0], keeps: true).Value;
        for (int index = 0; index < networks.Length; index++)
        {
            networks[index].Network.Aim(signal, StatesOf(index, state), before + change);
        }

        state[0] = 0;
        return StepAll(signal, state, phase: 0, keeps: true).Value - before;
    }

    public override void Write(Utf8JsonWriter writer)
    {
        writer.WriteNumbers("taps", [.. taps]);
        writer.WriteNumber("stride", stride);
        writer.WriteObjects("networks", networks, one =>
        {
            writer.WriteNumber("share", one.Share);
            writer.WriteNumbers("bounds", one.Network.Bounds);
            writer.WriteSingles("weights", one.Network.Weights);
        });
    }

    private Opinion Begin(ReadOnlySpan<float> inputs, Span<double> state, bool isSteady)
    {
        Span<float> signal = stackalloc float[Width];
        state[..StateCount].Clear();
        Remember(inputs, state);
        Fill(signal, inputs, state, share: 1);
        for (int index = 0; index < networks.Length; index++)
        {
            Span<double> own = StatesOf(index, state);
            networks[index].Network.Start(signal, own);
            if (isSteady)
            {
                networks[index].Network.Settle(signal, own);
            }
        }

        return StepAll(signal, state, phase: 0, keeps: true);
    }

    /// <summary>Evaluates each network some way from its last state to its next, and may keep that as the grid's last point.</summary>
    private Opinion StepAll(Span<float> signal, Span<double> state, double phase, bool keeps)
    {
        // All signals are made first, because reading a vector that was just written in parts holds up the processor.
        Span<float> signals = stackalloc float[networks.Length * Width];
        for (int index = 0; index < networks.Length; index++)
        {
            Span<double> own = StatesOf(index, state);
            var now = Vector256.Lerp(Vector256.Create<double>(own), Vector256.Create<double>(own[States..]), Vector256.Create(phase));
            signal[..Width].CopyTo(signals[(index * Width)..]);
            Vector128.Narrow(now.GetLower(), now.GetUpper()).CopyTo(signals[(index * Width)..]);
            if (keeps)
            {
                now.CopyTo(own);
            }
        }

        (double mean, double square) = (0, 0);
        for (int index = 0; index < networks.Length; index++)
        {
            (FeedbackNetwork network, double share) = networks[index];
            double value = network.Step(signals[(index * Width)..], keeps ? StatesOf(index, state) : []);
            (mean, square) = (mean + (share * value), square + (share * value * value));
        }

        return new(mean, Math.Max(0, square - (mean * mean)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> StatesOf(int network, Span<double> state) => state.Slice(1 + taps.Length + (2 * States * network), 2 * States);

    /// <summary>Makes a signal of the inputs, some share of the way from the last to these.</summary>
    private void Fill(Span<float> signal, ReadOnlySpan<float> inputs, ReadOnlySpan<double> state, float share)
    {
        signal[States] = 1;
        for (int tap = 0; tap < taps.Length; tap++)
        {
            signal[FirstInput + tap] = float.Lerp((float)state[1 + tap], inputs[taps[tap]], share);
        }
    }

    private void Remember(ReadOnlySpan<float> inputs, Span<double> state)
    {
        for (int tap = 0; tap < taps.Length; tap++)
        {
            state[1 + tap] = inputs[taps[tap]];
        }
    }
}
