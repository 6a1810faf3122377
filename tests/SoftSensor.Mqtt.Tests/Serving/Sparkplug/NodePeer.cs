using System.Diagnostics;

namespace SoftSensor.Mqtt.Tests.Serving.Sparkplug;

/// <summary>A script of tests/peers, running under Node.js and spoken to in lines. The test is skipped where it cannot run.</summary>
internal sealed class NodePeer : IDisposable
{
    private readonly Process process;

    public NodePeer(string script, params string[] arguments)
    {
        string node = Installed.Program("node");
        string package = script.StartsWith("aedes", StringComparison.Ordinal) ? "aedes" : "sparkplug-client";
        Assert.SkipUnless(
            Directory.Exists(Repository.File($"tests/peers/node_modules/{package}")),
            "Needs: npm install --prefix tests/peers --no-package-lock --ignore-scripts");
        process = Process.Start(new ProcessStartInfo(node, [Repository.File($"tests/peers/{script}"), .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        });
    }

    public void Tell(string line) => process.StandardInput.WriteLine(line.ReplaceLineEndings(" "));

    public string Ask(string line)
    {
        Tell(line);
        return process.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The peer has stopped.");
    }

    /// <summary>Ends the peer without a goodbye.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
