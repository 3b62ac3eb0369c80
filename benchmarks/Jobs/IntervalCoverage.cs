using System.Globalization;
using Microsoft.VisualBasic.FileIO;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>
/// How often 90% prediction intervals hold rows that the model never saw: for each given fold, cv on the other rows and predict it.
/// The folder has NAME.csv with a column fold, NAME.formula, and peers.csv, whose first columns are each name and its family.
/// </summary>
internal static class IntervalCoverage
{
    public static void Run(string folder)
    {
        using var bench = new Bench(publicData: null);
        var shares = new List<double>();
        foreach (var name in Cells(Path.Combine(folder, "peers.csv")).Where(row => row[1] == "gaussian").Select(row => row[0]))
        {
            var formula = File.ReadAllText(Path.Combine(folder, name + ".formula")).Trim();
            var (covered, predicted, rows) = Measure(bench, Path.Combine(folder, name + ".csv"), formula);
            shares.Add((double)covered / predicted);
            var unseen = predicted < rows ? $"; {rows - predicted} more have a level that their training rows lack" : "";
            Console.WriteLine($"{name}: {100 * shares[^1]:F1}% of {predicted:N0} rows{unseen}");
        }

        Console.WriteLine($"mean: {100 * shares.Average():F1}%");
    }

    private static (int Covered, int Predicted, int Rows) Measure(Bench bench, string path, string formula)
    {
        // One quick run gives each row's fold, and its response on the formula's scale.
        string[] job = ["--formula", formula, "--fold-column", "fold"];
        bench.Job("all", ["cv", path, .. job, "--lambdas", "2", "--save-predictions"]);
        double[] Column(string name) => bench.Column("all/predictions.csv", name);
        var (lines, cells) = (File.ReadAllLines(path), Cells(path));
        var rows = Column("row").Select(line => (int)line).Zip(Column("fold"), Column("observed"))
            .Select((int Line, double Fold, double Observed) (row) => row).ToList();
        var factors = Enumerable.Range(0, cells[0].Length)
            .Where(column => rows.Exists(row => !double.TryParse(cells[row.Line][column], CultureInfo.InvariantCulture, out _))).ToList();
        IEnumerable<(int, string)> Levels(int line) => factors.Select(column => (column, cells[line][column]));
        var (covered, predicted) = (0, 0);
        foreach (var fold in rows.GroupBy(row => row.Fold))
        {
            var training = rows.Where(row => row.Fold != fold.Key).Select(row => row.Line).ToList();
            var known = training.SelectMany(Levels).ToHashSet();
            var test = fold.Where(row => known.IsSupersetOf(Levels(row.Line))).ToList();
            File.WriteAllLines(bench.PathOf("training.csv"), training.Prepend(0).Select(line => lines[line]));
            File.WriteAllLines(bench.PathOf("test.csv"), test.Select(row => row.Line).Prepend(0).Select(line => lines[line]));
            bench.Job("fold", ["cv", "training.csv", .. job]);
            File.WriteAllText(bench.PathOf("bounds.csv"), bench.Tool("predict", "fold/model.json", "test.csv", "--interval", "0.9").Output);
            covered += test.Select(row => row.Observed).Zip(bench.Column("bounds.csv", "lower"), bench.Column("bounds.csv", "upper"))
                .Count(row => row.First >= row.Second && row.First <= row.Third);
            predicted += test.Count;
        }

        return (covered, predicted, rows.Count);
    }

    private static List<string[]> Cells(string path)
    {
        using var parser = new TextFieldParser(path) { Delimiters = [","] };
        var rows = new List<string[]>();
        while (parser.ReadFields() is { } row)
        {
            rows.Add(row);
        }

        return rows;
    }
}
