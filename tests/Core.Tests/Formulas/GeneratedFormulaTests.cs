using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Formulas;

/// <summary>Samples/spans.R draws the formulas, and stores what each term spans in R's model.matrix.</summary>
public sealed class GeneratedFormulaTests : IDisposable
{
    private static readonly string Data = Frames.Sample("spans.csv");

    private static readonly Dictionary<string, string[]> Expected = File.ReadLines(Frames.Sample("spans.tsv"))
        .Select(line => line.Split('\t')).ToDictionary(fields => fields[0], fields => fields[1..]);

    private readonly Frames _frames = new();

    public static TheoryData<string> RightSides => [.. Expected.Keys];

    [Theory]
    [MemberData(nameof(RightSides))]
    public void Each_term_spans_what_it_does_in_R(string right)
    {
        var frame = _frames.Load(Data, "y ~ " + right);
        var terms = Expected[right].Skip(1).Select(term => term.Split(';')).ToDictionary(fields => fields[0], fields => fields[1..]);
        Assert.Equal(Expected[right][0], $"{frame.RowCount}");
        Assert.Equal(terms.Keys.Order(), Frames.GroupNames(frame).Order());
        var (rows, probe) = (Frames.Matrix(frame), Vector<double>.Build.Dense(frame.RowCount, row => Math.Sin((row + 1) * (row + 1))));
        foreach (var (index, group) in frame.Design.Groups.Index())
        {
            var expected = terms[group.Name];
            var parts = Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => frame.Groups.Part<double>(row, index).ToArray())).Svd();
            var rank = parts.S.Count(value => value > 1e-11 * parts.S[0]);
            Assert.Equal($"{group.Name} {expected[0]} {expected[1]}", $"{group.Name} {group.ColumnNames.Count} {rank}");
            var held = parts.U.TransposeThisAndMultiply(probe).Take(rank).Sum(part => part * part);
            Assert.Equal(double.Parse(expected[2], CultureInfo.InvariantCulture), held, 1e-6);
            if (expected.Length > 3)
            {
                Assert.Equal(expected[3..], group.ColumnNames);
            }
        }
    }

    [Fact]
    public void Every_stored_model_gives_the_columns_that_it_was_fitted_on() => Assert.All(Expected.Keys, right =>
    {
        using var frames = new Frames();
        var frame = frames.Load(Data, "y ~ " + right);
        double[] weights = [.. Enumerable.Range(1, frame.Groups.Columns).Select(column => Math.Sin(column))];
        using (var file = File.Create(frames.Folder["model.json"]))
        {
            ModelFile.Write(new Model(frame.Design, 0, weights, "test", 0, 0), file);
        }

        Frames.AssertClose(
            Frames.Matrix(frame).Select(row => row.Zip(weights, (value, weight) => value * weight).Sum()),
            frames.Predict(ModelFile.Read(frames.Folder["model.json"]), Data).Where(double.IsFinite), 1e-12);
    });

    public void Dispose() => _frames.Dispose();
}
