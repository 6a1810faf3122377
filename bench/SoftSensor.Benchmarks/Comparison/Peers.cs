using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using SoftSensor.Benchmarks.Workloads;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>Builds and runs the programs under bench/peers on a folder of text files.</summary>
internal static class Peers
{
    private const string Python = "/usr/bin/python3";
    private const string Avx512Features = "AVX512F AVX512CD AVX512_SKX AVX512_CLX AVX512_CNL AVX512_ICL";

    /// <summary>What holds NumPy, OpenBLAS and gcc to the width of our own vectors. ONNX Runtime has no such switch.</summary>
    private static (string[] Python, string[][] Gcc) Held => (RuntimeInformation.ProcessArchitecture, 64 * Simd.Count) switch
    {
        (not Architecture.X64, _) => ([], [["-march=native"]]),
        (_, 512) => ([], Tunings("-march=native", "-mprefer-vector-width=512")),
        (_, 256) => (
            ["OPENBLAS_CORETYPE=Haswell", $"NPY_DISABLE_CPU_FEATURES={Avx512Features}"],
            Tunings("-march=x86-64-v3", "-mprefer-vector-width=256")),

        // NumPy and OpenBLAS have no loops that fuse at 128 bits.
        _ => (
            ["OPENBLAS_CORETYPE=Nehalem", $"NPY_DISABLE_CPU_FEATURES=AVX F16C FMA3 AVX2 {Avx512Features}"],
            Fma.IsSupported ? Tunings("-march=x86-64-v3", "-mprefer-vector-width=128") : Tunings("-march=x86-64-v2")),
    };

    public static string WriteCase(string name, double[][] points, double[] values, double[][] queries)
    {
        string folder = Directory.CreateDirectory(Fixtures.Scratch(name)).FullName;
        NumberFile.Write(Path.Combine(folder, "points.txt"), points);
        NumberFile.Write(Path.Combine(folder, "values.txt"), [values]);
        NumberFile.Write(Path.Combine(folder, "queries.txt"), queries);
        return folder;
    }

    /// <summary>
    /// Debian's own Python, which has Debian's scikit-learn. Its heap keeps what is freed: otherwise every large temporary is
    /// mapped afresh, and the page faults make a batch several times slower.
    /// </summary>
    public static Peer Scikit(params IEnumerable<string> arguments) =>
        new(
            "env",
            ["MALLOC_TRIM_THRESHOLD_=4000000000", "MALLOC_MMAP_MAX_=0", .. Held.Python, Python, "bench/peers/scikit.py", .. arguments]);

    public static Peer Onnx(string folder)
    {
        Programs.Run(Python, "bench/peers/scikit.py", "graph", folder);
        return RunOnnx(folder);
    }

    /// <summary>One step of an LSTM.</summary>
    public static Peer LstmStep(int inputs, int outputs)
    {
        var random = new Random(1);
        double[][] readings = [.. Enumerable.Range(0, Fixtures.ReadingCount).Select(_ => Reading())];
        string folder = WriteCase("lstm", [], [], readings);
        Programs.Run(Python, "bench/peers/lstm.py", Path.Combine(folder, "model.onnx"), $"{inputs}", $"{outputs}");
        return RunOnnx(folder);

        double[] Reading() => [.. Enumerable.Range(0, inputs).Select(_ => random.NextDouble())];
    }

    /// <summary>The fastest of the C loop's builds. Left to itself, gcc seldom picks the widest vectors.</summary>
    public static Peer C(string folder, string type, int points, int inputs, int queries) => Held.Gcc.Select((tuning, index) =>
    {
        string program = Path.GetFullPath(Fixtures.Scratch($"mean-{type}-{index}"));
        Programs.Run(
            "gcc", ["-O3", "-ffast-math", "-fopenmp-simd", $"-DREAL={type}", .. tuning, "bench/peers/mean.c", "-o", program, "-lm"]);
        return new Peer("env", "-C", folder, program, $"{points}", $"{inputs}", $"{queries}");
    }).MinBy(peer => peer.Time())!;

    private static string[][] Tunings(params string[] target) =>
        [target, [.. target, "-mtune=native"], [.. target, "-mtune=icelake-server", "-funroll-loops"]];

    private static Peer RunOnnx(string folder) => new(Programs.Publish("bench/peers/onnx", "OnnxPeer", "onnx"), folder);
}
