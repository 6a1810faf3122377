using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Unicode;
using SoftSensor.Storage;

namespace SoftSensor.Native;

/// <summary>The functions of softsensor.h. An exception that left one of them would end the caller's process.</summary>
internal static unsafe class Exports
{
    private const int WrongCall = -1, TotalsOption = 1, ReplaceOption = 2, LateOption = 4, MaxStateMegabytes = 64;

    // A handle is a number that is never used again, so a closed or a made-up one is an error and not a crash.
    private static readonly ConcurrentDictionary<nint, OpenSensor> Sensors = new();
    private static long lastHandle;

    [UnmanagedCallersOnly(EntryPoint = "softsensor_open", CallConvs = [typeof(CallConvCdecl)])]
    public static nint Open(byte* modelPath, byte* error, nuint errorSize) => TryOpen(modelPath, 0, null, error, errorSize);

    [UnmanagedCallersOnly(EntryPoint = "softsensor_open_with", CallConvs = [typeof(CallConvCdecl)])]
    public static nint OpenWith(byte* modelPath, int options, byte* statePath, byte* error, nuint errorSize) =>
        TryOpen(modelPath, options, statePath, error, errorSize);

    [UnmanagedCallersOnly(EntryPoint = "softsensor_input_count", CallConvs = [typeof(CallConvCdecl)])]
    public static int InputCount(nint handle) => Find(handle)?.InputCount ?? WrongCall;

    [UnmanagedCallersOnly(EntryPoint = "softsensor_output_count", CallConvs = [typeof(CallConvCdecl)])]
    public static int OutputCount(nint handle) => Find(handle)?.OutputCount ?? WrongCall;

    [UnmanagedCallersOnly(EntryPoint = "softsensor_input_name", CallConvs = [typeof(CallConvCdecl)])]
    public static byte* InputName(nint handle, int index) => Find(handle) is { } open ? open.InputName(index) : null;

    [UnmanagedCallersOnly(EntryPoint = "softsensor_output_name", CallConvs = [typeof(CallConvCdecl)])]
    public static byte* OutputName(nint handle, int index) => Find(handle) is { } open ? open.OutputName(index) : null;

    [UnmanagedCallersOnly(EntryPoint = "softsensor_input_level", CallConvs = [typeof(CallConvCdecl)])]
    public static byte* InputLevel(nint handle, int index, int level) => Find(handle) is { } open ? open.Level(index, level) : null;

    [UnmanagedCallersOnly(EntryPoint = "softsensor_flags", CallConvs = [typeof(CallConvCdecl)])]
    public static byte* Flags(nint handle) => Find(handle) is { } open ? open.Flags : null;

    [UnmanagedCallersOnly(EntryPoint = "softsensor_update", CallConvs = [typeof(CallConvCdecl)])]
    public static int Update(nint handle, double seconds, double* inputs, double* estimates)
    {
        try
        {
            // Estimating allocates nothing, so a forked child may go on with it, unless a history grows.
            return Find(handle) is { } open && inputs != null && estimates != null && !(open.KeepsHistory && Fork.HasHappened)
                ? (int)open.Update(seconds, inputs, estimates)
                : WrongCall;
        }
        catch (Exception)
        {
            return WrongCall;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "softsensor_output_quality", CallConvs = [typeof(CallConvCdecl)])]
    public static int OutputQuality(nint handle, int index) =>
        Find(handle) is { } open && (uint)index < (uint)open.OutputCount ? (int)open.Sensor.Qualities[index] : WrongCall;

    [UnmanagedCallersOnly(EntryPoint = "softsensor_add_reference", CallConvs = [typeof(CallConvCdecl)])]
    public static int AddReference(nint handle, double seconds, double* inputs, double* measured)
    {
        try
        {
            return Find(handle) is { } open && measured != null && (inputs != null || open.KeepsHistory) && !Fork.HasHappened
                ? open.Sensor.AddReference(seconds, new(inputs, inputs == null ? 0 : open.InputCount), new(measured, open.OutputCount))
                    .ToArray().Count(outcome => outcome.Verdict.IsUsed())
                : WrongCall;
        }
        catch (Exception)
        {
            return WrongCall;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "softsensor_totals", CallConvs = [typeof(CallConvCdecl)])]
    public static int Totals(nint handle, double* totals)
    {
        if (Find(handle) is not { Sensor.Totals.IsEmpty: false } open || totals == null)
        {
            return WrongCall;
        }

        OpenSensor.Flatten(open.Sensor.Totals, totals);
        totals[3 * open.OutputCount] = open.Sensor.UncountedSeconds;
        return 0;
    }

    [UnmanagedCallersOnly(EntryPoint = "softsensor_save", CallConvs = [typeof(CallConvCdecl)])]
    public static int Save(nint handle, byte* statePath, byte* error, nuint errorSize)
    {
        if (Fork.HasHappened)
        {
            Report(Fork.Advice, error, errorSize);
            return WrongCall;
        }

        try
        {
            Sensor sensor = Find(handle)?.Sensor ?? throw new InvalidInputException("The sensor is not open.");
            AtomicFile.Write(Text(statePath, "state_path"), sensor.Save);
            return 0;
        }
        catch (Exception failure)
        {
            Report(failure.Message, error, errorSize);
            return WrongCall;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "softsensor_close", CallConvs = [typeof(CallConvCdecl)])]
    public static void Close(nint handle) => _ = !Fork.HasHappened && Sensors.TryRemove(handle, out _);

    private static OpenSensor? Find(nint handle) => Sensors.TryGetValue(handle, out OpenSensor? open) ? open : null;

    private static string Text(byte* text, string name) =>
        Marshal.PtrToStringUTF8((nint)text) ?? throw new InvalidInputException($"{name} is NULL.");

    private static nint TryOpen(byte* modelPath, int options, byte* statePath, byte* error, nuint errorSize)
    {
        // Not by an exception: a child must allocate nothing, since a collection would wait for threads that it lacks.
        if (Fork.HasHappened)
        {
            Report(Fork.Advice, error, errorSize);
            return 0;
        }

        try
        {
            if ((options & ~(TotalsOption | ReplaceOption | LateOption)) != 0)
            {
                throw new InvalidInputException($"options is {options}, which is no sum of the options in softsensor.h.");
            }

            // As with predict, a flow meter learns its installation only from readings that have times.
            bool Has(int option) => (options & option) != 0;
            var fleet = new SensorFleet(
                SensorModel.Load(Text(modelPath, "model_path")),
                new() { Totals = Has(TotalsOption), Replace = Has(ReplaceOption), LateReferences = Has(LateOption), ProbeHistory = true });
            using MemoryStream? state = statePath == null
                ? null
                : new(InputFile.Read(Text(statePath, "state_path"), MaxStateMegabytes).ToArray());
            nint handle = (nint)Interlocked.Increment(ref lastHandle);
            Sensors[handle] = new OpenSensor(state is null ? fleet.CreateSensor() : fleet.Restore(state));
            Report("", error, errorSize);
            return handle;
        }
        catch (Exception failure)
        {
            Report(failure.Message, error, errorSize);
            return 0;
        }
    }

    /// <summary>Writes as many whole characters as fit, and the closing zero.</summary>
    private static void Report(string message, byte* error, nuint errorSize)
    {
        if (error != null && errorSize > 0)
        {
            Utf8.FromUtf16(message, new Span<byte>(error, (int)Math.Min(errorSize - 1, int.MaxValue)), out _, out int length);
            error[length] = 0;
        }
    }
}
