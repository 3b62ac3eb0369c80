using System.Diagnostics;

namespace VgpencrCluster.Testing;

internal sealed record ToolRun(int ExitCode, string Output, string Errors)
{
    public ToolRun Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}:\n{Errors}");
        return this;
    }

    /// <summary>Bad input: exit code 2, no results, and one message that holds each of the words.</summary>
    public void Refused(params string[] words)
    {
        Assert.True(ExitCode == 2, $"Exit code {ExitCode}:\n{Errors}");
        Assert.Empty(Output);
        Assert.DoesNotContain("   at ", Errors);
        Assert.Single(Errors.Split('\n'), line => line.StartsWith("error:", StringComparison.Ordinal));
        Assert.All(words, word => Assert.Contains(word, Errors));
    }
}

/// <summary>Runs the built programs as real processes.</summary>
internal static class Tool
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    public static ToolRun Vgpencr(params string[] arguments) => Run(Precompiled(StartInfo("vgpencr", arguments)));

    /// <summary>PRECOMPILED_PROGRAM may name the folder of this source's archive, which starts in half the time.</summary>
    public static ProcessStartInfo Precompiled(ProcessStartInfo start)
    {
        if (Environment.GetEnvironmentVariable("PRECOMPILED_PROGRAM") is [_, ..] folder)
        {
            start.ArgumentList[0] = Path.Combine(folder, Path.GetFileName(start.ArgumentList[0]));
        }

        return start;
    }

    /// <summary>How to start a program that was built beside the tests, without the caller's VGPENCR_* variables.</summary>
    public static ProcessStartInfo StartInfo(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, program + ".dll"), .. arguments]);
        foreach (var name in start.Environment.Keys.Where(key => key.StartsWith("VGPENCR_", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        return start;
    }

    public static ToolRun Run(ProcessStartInfo start, byte[]? input = null)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        process.StandardInput.BaseStream.Write(input);
        process.StandardInput.Close();
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{string.Join(' ', start.ArgumentList)} did not end:\n{errors.Result}");
        }

        return new ToolRun(process.ExitCode, output.Result, errors.Result);
    }
}
