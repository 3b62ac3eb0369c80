using System.CommandLine;
using System.Text;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Simulations;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr simulate</c>: a dataset from one of the paper's designs.</summary>
internal static class SimulateCommand
{
    public const string DefaultRows = "[default: 200, or 500 with a family other than gaussian; for varying, all visits of 50 subjects]";

    private static readonly Argument<string?> Design = new("DESIGN")
    {
        Description = $"One of {string.Join(", ", Simulation.Names)}.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Setting<int?> Size = Setting.OptionalCount("size", "The number of covariates.", least: 1);

    private static readonly Setting<int?> Rows = Setting.OptionalCount("rows", $"The number of rows. {DefaultRows}", least: 1);

    private static readonly Setting<long> Seed =
        Setting.Custom("seed", "N", "Decides the data. [default: 1]", MethodSettings.Seed.Parse, 1);

    private static readonly Setting<string?> Out = Setting.LocalPath("out", "FILE.csv", "The file to write.");

    public static ToolCommand Create() => new(
        "simulate", "Write a dataset from one of the paper's designs, and print the formula to fit.",
        [Size, Rows, DataSettings.Family, Seed, Out], Run)
    {
        Arguments = { Design },
        Examples =
        [
            "vgpencr simulate additive --size 50 --out additive.csv",
            "vgpencr simulate varying --size 30 --rows 100000 --seed 7 --out varying.csv",
            "vgpencr simulate additive --size 50 --family cox --out survival.csv",
        ],
    };

    private static void Run(Settings settings)
    {
        var simulation = Simulation.Create(
            settings.Get(Design) ?? throw new InputException($"{Design.Name} is required. {Design.Description}"),
            settings.Get(Size) ?? throw new InputException($"--size is required. {Size.Option.Description}"),
            settings.Get(DataSettings.Family));
        var rows = simulation.Draw(settings.Get(Seed), settings.Get(Rows));
        var path = settings.Require(Out);
        int count;
        using (var file = CreateFile(path))
        {
            count = simulation.Write(rows, new CsvOutput(file));
        }

        var advice = (simulation.Family.WordUnlessDefault is { } word ? $"--family {word} and " : "")
            + (simulation.SubjectColumn is { } subject ? $"--fold-by {subject} and " : "");
        Console.Error.WriteLine($"Wrote {Wording.Count(count, "row")} to {path}. Fit them with {advice}this formula:");
        Console.WriteLine(simulation.Formula);
    }

    private static StreamWriter CreateFile(string path)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? path);
            return new StreamWriter(path, append: false, new UTF8Encoding(false), bufferSize: 1 << 16);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot write {path}: {fault.Message}", fault);
        }
    }
}
