using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Simulations;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Additive data in part files.</summary>
internal static class TallTable
{
    public static void Simulate(string folder, int covariates, int parts, int rowsEach)
    {
        Directory.CreateDirectory(folder);
        var simulation = Simulation.Create("additive", covariates, Family.Gaussian);
        for (var part = 1; part <= parts; part++)
        {
            using var file = new StreamWriter(Path.Combine(folder, $"part-{part}.csv"));
            simulation.Write(simulation.Draw(part, rowsEach), new CsvOutput(file));
        }
    }
}
