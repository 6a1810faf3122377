using System.Runtime.CompilerServices;
using System.Text;

namespace SoftSensor.Native;

/// <summary>A sensor that a C program has opened, with its texts where the collector does not move them.</summary>
internal sealed unsafe class OpenSensor(Sensor sensor)
{
    private readonly byte[][] inputNames = [.. sensor.Model.Inputs.Select(input => Pinned(input.Name))];
    private readonly byte[][] outputNames = [.. sensor.Model.Outputs.Select(output => Pinned(output.Name))];
    private readonly byte[][][] levels = [.. sensor.Model.Inputs.Select(input => (input.Levels ?? []).Select(Pinned).ToArray())];
    private readonly Estimate[] estimates = new Estimate[sensor.Model.Outputs.Count];
    private byte[] flags = Pinned("");

    public Sensor Sensor => sensor;

    public bool KeepsHistory => sensor.Fleet.Options.LateReferences;

    public int InputCount => inputNames.Length;

    public int OutputCount => outputNames.Length;

    public byte* Flags => Address(flags);

    public static void Flatten(ReadOnlySpan<Estimate> estimates, double* numbers)
    {
        foreach (Estimate estimate in estimates)
        {
            (numbers[0], numbers[1], numbers[2]) = (estimate.Value, estimate.Low, estimate.High);
            numbers += 3;
        }
    }

    public byte* InputName(int index) => At(inputNames, index);

    public byte* OutputName(int index) => At(outputNames, index);

    public byte* Level(int input, int level) => (uint)input < (uint)levels.Length ? At(levels[input], level) : null;

    public Quality Update(double seconds, double* inputs, double* results)
    {
        Quality quality = sensor.Update(seconds, new ReadOnlySpan<double>(inputs, InputCount), estimates);
        Flatten(estimates, results);
        int length = 0;
        foreach (string flag in sensor.Flags)
        {
            Reserve(length + Encoding.UTF8.GetByteCount(flag) + 1);
            length += Encoding.UTF8.GetBytes(flag, flags.AsSpan(length));
            flags[length++] = (byte)';';
        }

        flags[Math.Max(0, length - 1)] = 0;
        return quality;
    }

    private static byte[] Pinned(string text)
    {
        byte[] bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }

    private static byte* At(byte[][] texts, int index) => (uint)index < (uint)texts.Length ? Address(texts[index]) : null;

    private static byte* Address(byte[] pinned) => (byte*)Unsafe.AsPointer(ref pinned[0]);

    private void Reserve(int length)
    {
        if (length > flags.Length)
        {
            byte[] larger = GC.AllocateArray<byte>(2 * length, pinned: true);
            flags.CopyTo(larger, 0);
            flags = larger;
        }
    }
}
