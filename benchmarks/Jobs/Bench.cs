using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>A finished process.</summary>
/// <param name="Seconds">From its start to its exit.</param>
/// <param name="CpuSeconds">Of all its threads.</param>
/// <param name="Megabytes">The peak of its resident memory.</param>
/// <param name="Output">Its standard output.</param>
internal sealed record Measured(double Seconds, double CpuSeconds, double Megabytes, string Output)
{
    public override string ToString() => $"{Seconds:F2} s, {Megabytes:F0} MB";
}

/// <summary>A scratch folder in which the built tool and the installed peers are run and measured.</summary>
internal sealed class Bench : IDisposable
{
    public const string Splines = "y ~ ns(., df=4)";

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(20);

    private static readonly string ToolPath = Path.Combine(AppContext.BaseDirectory, "vgpencr.dll");

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("vgpencr-bench-");

    public Bench(string? publicData)
    {
        PublicData = publicData is null ? null : Path.GetFullPath(publicData);
        foreach (var file in Directory.EnumerateFiles(Path.Combine(AppContext.BaseDirectory, "files")))
        {
            File.Copy(file, PathOf(Path.GetFileName(file)));
        }
    }

    /// <summary>The published data file, if it was given.</summary>
    public string? PublicData { get; }

    public string PathOf(string name) => Path.Combine(_folder.FullName, name);

    public Measured Tool(params string[] arguments) => Run("dotnet", [ToolPath, .. arguments]);

    /// <summary>For output that is too long to hold.</summary>
    public void ToolInto(string file, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [ToolPath, .. arguments]) { WorkingDirectory = _folder.FullName };
        start.RedirectStandardOutput = true;
        using var process = Process.Start(start)!;
        using var target = File.Create(PathOf(file));
        process.StandardOutput.BaseStream.CopyTo(target);
    }

    public Measured Worker(params string[] arguments) =>
        Run("dotnet", [Path.Combine(AppContext.BaseDirectory, "vgpencr-worker.dll"), .. arguments]);

    /// <summary>Runs a command afresh into a result folder.</summary>
    public Measured Job(string folder, params string[] arguments) => Tool([.. arguments, "--out", folder, "--overwrite", "--quiet"]);

    public string Simulate(int covariates, int rows, string family = "gaussian")
    {
        var name = $"additive-{rows}x{covariates}.csv";
        Tool("simulate", "additive", "--size", $"{covariates}", "--rows", $"{rows}", "--family", family, "--out", name);
        return name;
    }

    public JsonElement Summary(string folder) => JsonDocument.Parse(File.ReadAllText(PathOf($"{folder}/summary.json"))).RootElement;

    /// <summary>The numbers in a column of a CSV file that has no quoted cells.</summary>
    public double[] Column(string file, string name)
    {
        var rows = File.ReadLines(PathOf(file)).Select(line => line.Split(',')).ToList();
        return [.. rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], name)], CultureInfo.InvariantCulture))];
    }

    /// <summary>
    /// Runs a command afresh on one slot. On Linux the whole process is held to one core, compiling and reading included.
    /// </summary>
    public Measured JobOnOneCore(string folder, params string[] arguments)
    {
        string[] job = [ToolPath, .. arguments, "--slots", "1", "--out", folder, "--overwrite", "--quiet"];
        return OperatingSystem.IsLinux() ? Run("taskset", ["-c", "0", "dotnet", .. job]) : Run("dotnet", job);
    }

    public double MeanError(string folder) => Summary(folder).GetProperty("error").GetProperty("mean").GetDouble();

    /// <summary>The numbers that an R script prints, or null, said aloud, where R or its package is not installed.</summary>
    public double[]? Peer(string package, string script, params string[] arguments)
    {
        if (!HasPackage(package))
        {
            Console.WriteLine($"{script}: not run, as R or its package {package} is not installed");
            return null;
        }

        var words = Run("Rscript", [script, .. arguments]).Output.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(words, word => double.Parse(word, CultureInfo.InvariantCulture));
    }

    public bool HasPackage(string package)
    {
        try
        {
            return Run("Rscript", ["-e", $"cat(requireNamespace('{package}', quietly = TRUE))"]).Output == "TRUE";
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }

    public Measured Run(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = _folder.FullName };
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        start.Environment["OPENBLAS_CORETYPE"] = Lanes512.IsSupported ? "SkylakeX" : Lanes256.IsSupported ? "Haswell" : null;
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        double cpu = 0, peak = 0;
        while (!process.WaitForExit(Poll))
        {
            try
            {
                process.Refresh();
                (cpu, peak) = (Math.Max(cpu, process.TotalProcessorTime.TotalSeconds), Math.Max(peak, process.PeakWorkingSet64 / 1e6));
            }
            catch (Exception fault) when (fault is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                // It has just exited.
            }
        }

        return process.ExitCode == 0
            ? new Measured(clock.Elapsed.TotalSeconds, cpu, peak, output.Result)
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed:\n{errors.Result}");
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
