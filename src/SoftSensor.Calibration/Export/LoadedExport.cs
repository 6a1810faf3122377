using System.Runtime.InteropServices;

namespace SoftSensor.Calibration.Export;

/// <summary>Exported C that has been compiled for this machine and loaded, with one asset's state.</summary>
internal sealed class LoadedExport
{
    private readonly ResetCall reset;
    private readonly UpdateCall update;
    private readonly double[] state;

    private LoadedExport(CExport export, nint library)
    {
        reset = Marshal.GetDelegateForFunctionPointer<ResetCall>(NativeLibrary.GetExport(library, $"{export.Name}_reset"));
        update = Marshal.GetDelegateForFunctionPointer<UpdateCall>(NativeLibrary.GetExport(library, $"{export.Name}_update"));
        state = new double[export.StateBytes / sizeof(double)];
        Reset();
    }

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate void ResetCall(ref double state);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate int UpdateCall(ref double state, double seconds, in double inputs, ref double estimates);

    /// <exception cref="CompilerException">It cannot be compiled, or not for this process.</exception>
    public static T Use<T>(CExport export, CCompiler native, Func<LoadedExport, T> use) =>
        native.Build(export.Files, [], (_, library) => use(new LoadedExport(export, library)));

    public void Reset() => reset(ref state[0]);

    /// <summary>The spans must be as long as the model's inputs and outputs.</summary>
    public Quality Update(double seconds, ReadOnlySpan<double> inputs, Span<Estimate> estimates) =>
        (Quality)update(ref state[0], seconds, in inputs[0], ref MemoryMarshal.Cast<Estimate, double>(estimates)[0]);
}
