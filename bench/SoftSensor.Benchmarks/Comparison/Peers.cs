using System.Runtime.InteropServices;
using SoftSensor.Benchmarks.Workloads;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>Builds and runs the programs under bench/peers on a folder of text files.</summary>
internal static class Peers
{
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
    public static Dictionary<string, double[]> Scikit(params IEnumerable<string> arguments) =>
        Programs.Ask("env", ["MALLOC_TRIM_THRESHOLD_=4000000000", "MALLOC_MMAP_MAX_=0", "/usr/bin/python3", "bench/peers/scikit.py", .. arguments]);

    public static Dictionary<string, double[]> Onnx(string folder)
    {
        Scikit("graph", folder);
        return Programs.Ask(Programs.Publish("bench/peers/onnx", "OnnxPeer", "onnx"), folder);
    }

    /// <summary>The fastest of the C loop's builds. Left to itself, gcc seldom picks the widest vectors.</summary>
    public static Dictionary<string, double[]> C(string folder, int points, int inputs, int queries)
    {
        string program = Fixtures.Scratch("mean");
        string[][] tunings = RuntimeInformation.ProcessArchitecture == Architecture.X64
            ? [["-mprefer-vector-width=256"], ["-mprefer-vector-width=512"], ["-mprefer-vector-width=512", "-mtune=icelake-server", "-funroll-loops"]]
            : [[]];
        return tunings.Select(tuning =>
        {
            Programs.Run("gcc", ["-O3", "-march=native", "-ffast-math", "-fopenmp-simd", .. tuning, "bench/peers/mean.c", "-o", program, "-lm"]);
            return Programs.Ask("env", "-C", folder, program, $"{points}", $"{inputs}", $"{queries}");
        }).MinBy(answer => answer["one"][0])!;
    }
}
