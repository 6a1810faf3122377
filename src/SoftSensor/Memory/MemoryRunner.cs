using System.Text.Json;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory.Lags;
using SoftSensor.Memory.Members;
using SoftSensor.Storage;

namespace SoftSensor.Memory;

/// <summary>The lags of one asset's inputs, and its members' states. Time is in the model's usual steps; values are standardised.</summary>
internal sealed class MemoryRunner
{
    private readonly LagChain chain;
    private readonly Part[] parts;
    private readonly float[] states, delayed;
    private readonly double[] lagged;

    public MemoryRunner(LagChain chain, Part[] parts)
    {
        (this.chain, this.parts) = (chain, parts);
        states = new float[Simd.RoundUp(chain.Count + 1, Simd.MaxSingles)];
        states[chain.Count] = 1;
        lagged = new double[parts.Sum(part => part.Member.StateCount)];
        delayed = new float[parts.Sum(part => part.Delay.Count)];
    }

    /// <summary>The inputs through their lags.</summary>
    public ReadOnlySpan<float> States => states;

    /// <summary>Takes the asset to have always been at this point.</summary>
    public void Settle(ReadOnlySpan<float> point, Span<Opinion> opinions)
    {
        chain.Settle(states, point);
        Respond(double.PositiveInfinity, opinions, isStart: false);
    }

    /// <summary>Begins at this point, with no knowledge of the past.</summary>
    public void Start(ReadOnlySpan<float> point, Span<Opinion> opinions)
    {
        chain.Settle(states, point);
        Respond(double.PositiveInfinity, opinions, isStart: true);
    }

    /// <summary>Moves on to a point, taking the inputs to have gone there in a straight line. It allocates nothing.</summary>
    public void Advance(double steps, ReadOnlySpan<float> point, Span<Opinion> opinions)
    {
        Span<float> before = stackalloc float[point.Length], between = stackalloc float[point.Length];
        states.AsSpan(0, point.Length).CopyTo(before);
        for (int piece = 1, pieces = LagChain.Pieces(steps); piece <= pieces; piece++)
        {
            LagChain.Interpolate(before, point, (float)piece / pieces, between);
            chain.Advance(states, (float)(steps / pieces), between);
            Respond(steps / pieces, opinions, isStart: false);
        }
    }

    /// <summary>Asks one output's members to move their estimates by so much, and returns how far their blend has moved.</summary>
    public double Shift(int firstPart, int partCount, double change)
    {
        double moved = 0;
        for (int index = 0, stateAt = 0, delayAt = 0; index < firstPart + partCount; index++)
        {
            (Member member, LagChain delay) = (parts[index].Member, parts[index].Delay);
            double own = index < firstPart ? 0 : member.Shift(states, lagged.AsSpan(stateAt, member.StateCount), change);
            foreach (ref float stage in delayed.AsSpan(delayAt, delay.Count))
            {
                stage += (float)own;
            }

            (moved, stateAt, delayAt) = (moved + (parts[index].Share * own), stateAt + member.StateCount, delayAt + delay.Count);
        }

        return moved;
    }

    public void CopyTo(MemoryRunner other)
    {
        states.CopyTo(other.states, 0);
        lagged.CopyTo(other.lagged, 0);
        delayed.CopyTo(other.delayed, 0);
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteSingles("inputs", states.AsSpan(0, chain.Count));
        writer.WriteNumbers("lagged", lagged);
        writer.WriteSingles("delayed", delayed);
    }

    /// <exception cref="InvalidDataException">The state is damaged.</exception>
    public void Read(JsonElement state)
    {
        state.Field("inputs").AsSingles(chain.Count).CopyTo(states, 0);
        state.Field("lagged").AsNumbers(lagged.Length).CopyTo(lagged, 0);
        state.Field("delayed").AsSingles(delayed.Length).CopyTo(delayed, 0);
    }

    private void Respond(double steps, Span<Opinion> opinions, bool isStart)
    {
        for (int index = 0, stateAt = 0, delayAt = 0; index < parts.Length; index++)
        {
            (Member member, LagChain delay) = (parts[index].Member, parts[index].Delay);
            Span<double> state = lagged.AsSpan(stateAt, member.StateCount);
            Span<float> stages = delayed.AsSpan(delayAt, delay.Count);
            Opinion early = isStart ? member.Start(states, state) : member.Advance(states, steps, state);
            if (double.IsInfinity(steps))
            {
                delay.Settle(stages, [(float)early.Value]);
            }
            else
            {
                delay.Advance(stages, (float)steps, [(float)early.Value]);
            }

            opinions[index] = early with { Value = stages[^1] };
            (stateAt, delayAt) = (stateAt + state.Length, delayAt + stages.Length);
        }
    }
}
