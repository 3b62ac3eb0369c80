using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Models;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Mutations;

public enum Parser
{
    Formula,
    Csv,
    Plink,
    MatrixMarket,
    Frame,
    Model,
}

/// <summary>Writes one mutated input into a folder, and takes it as far as a design matrix or predictions.</summary>
internal sealed partial class MutatedInputs(Mutator mutator, ScratchFolder folder)
{
    private const string Models = "Core.Tests/Models/Samples/", Attached = "Cli.Tests/Samples/";
    private const string Mixed = "Core.Tests/Formulas/Samples/spans.csv", Train = "Core.Tests/Formulas/Samples/train.csv";

    private static readonly string[] FormulaWords =
    [
        .. "ns( bs( poly( vc( factor( relevel( cut( interaction( ifelse( keep( group( offset( Surv( log( log1p( exp( sqrt(".Split(),
        .. "round( scale( I( pmin( is.na( as.numeric( as.character( c( seq( df= degree= knots= Boundary.knots= intercept= raw=".Split(),
        .. "levels= labels= ref= by= length.out= right= dig.lab= name= base= y x z w g h k b u e a pi NA Inf TRUE c() c(1,1)".Split(),
        .. "factor(k) log(z) scale(b) I(x*1e139) I(x/1e300) I(0*x) cut(u,2) ifelse(b,g,NA) is.na(u) . : * / ^ %in% %% - == &".Split(),
    ];

    private static readonly (string Data, ResponseFamily Family, string Formula)[] Formulas =
    [
        .. new[]
        {
            "y ~ . - e", "log(w) ~ (x + z + g)^2 - x:z", "y ~ keep(h/x) + g * b + z %in% h", "scale(y) ~ ns(x, df=3) + bs(z, 4, degree=2)",
            "y ~ ns(x, knots=c(2, 3), Boundary.knots=c(0, 9), intercept=TRUE)", "y ~ poly(x, 2) + stats::poly(z, 3, raw=TRUE):h",
            "y ~ vc(x, w, df=5) + offset(log(w, base=2))", "y ~ cut(x, 3, dig.lab=2) + cut(w, seq(0, 2000, by=1000), right=FALSE)",
            "y ~ factor(g, levels=c(\"mid\", \"lo\"), labels=c('m', 'l')) + relevel(factor(k), ref=2)",
            "y ~ interaction(b, h, sep=\"_\", drop=TRUE) + ifelse(is.na(e), \"none\", e)",
            "y ~ group(sqrt(x), exp(-abs(z)), name=\"m\") + `w`",
            "y ~ I(!b | x > 3 & k %in% 1:5) + pmin(u, z, 1, na.rm=TRUE) + I(w %/% 100 + x^2 %% 3) + (g == \"lo\")",
        }.Select(formula => (Mixed, ResponseFamily.Gaussian, formula)),
        (Train, ResponseFamily.Gaussian, "y ~ ns(., df=2) - site - smoker - dose + factor(dose)"),
        (Models + "trial.csv", ResponseFamily.Binomial, "I(change > 2) ~ age + arm"),
        (Models + "trial.csv", ResponseFamily.Binomial, "factor(outcome, levels=c('control', 'case')) ~ age * arm"),
        (Models + "trial.csv", ResponseFamily.Poisson, "visits ~ age + arm + offset(log(years))"),
        (Models + "trial.csv", ResponseFamily.Cox, "Surv(months / 12, event = status == 2) ~ keep(arm) + ns(age, 2)"),
    ];

    private static readonly (string Model, string Data)[] StoredModels =
    [
        ("model-v1", "Core.Tests/Formulas/Samples/new.csv"), ("model-v2", Models + "rows.csv"), ("v1-interactions", Models + "rows.csv"),
        ("v2-codes", Models + "codes.csv"), ("v3-binomial", Models + "patients.csv"), ("v3-poisson", Models + "patients.csv"),
        ("v3-cox", Models + "patients.csv"),
    ];

    private static readonly string[] Matrices =
    [
        "coordinate real general\n% note\n4 3 5\n1 1 -.31\n2 1 1.5\n3 2 2e1\n4 3 7\n1 3 1\n", "array real general\n4 1\n1\n0\n2.5\n-3\n",
        "coordinate pattern symmetric\n4 4 3\n2 1\n3 3\n4 2\n", "coordinate integer skew-symmetric\n4 4 3\n2 1 5\n3 1 -2\n4 3 1\n",
    ];

    public void Read(Parser parser)
    {
        Action read = parser switch
        {
            Parser.Formula => ReadFormula,
            Parser.Csv => ReadCsv,
            Parser.Plink => ReadPlink,
            Parser.MatrixMarket => ReadMatrix,
            Parser.Frame => ReadFrame,
            _ => ReadModel,
        };
        read();
    }

    private static string Sample(string name) => Repository.File("tests/" + name);

    private static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private static void Word(Diagnostic warning) => Assert.NotEmpty(warning.Words());

    private static byte[] Packed(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.NoCompression))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }

    private static void Predict(Model model, string data, TableOptions options)
    {
        foreach (var link in Prediction.Compute(model, data, options, Word).Where(link => !double.IsNaN(link)))
        {
            Assert.True(double.IsFinite(link));
            Assert.InRange(model.Baseline?.Survival(12, link) ?? 0, 0, 1);
        }
    }

    private void ReadFormula()
    {
        var (data, family, formula) = mutator.Pick(Formulas);
        var text = File.ReadAllText(Write("formula.txt", mutator.Text(Bytes(formula), FormulaWords)));
        Fit(Sample(data), new(text) { Family = Family.Of(family), Prior = mutator.Pick(Enum.GetValues<PriorKind>()) });
    }

    private void ReadCsv()
    {
        var (data, options) = mutator.Pick<(string, FrameOptions)>(
            (Train, new("y ~ .")), (Train, new("y ~ ns(x, 3) + poly(z, 2) + cut(t, 2) + site") { WeightColumn = "dose" }),
            (Models + "codes.csv", new("y ~ factor(code) + factor(month) + dose") { Table = new() { MissingWords = ["99"] } }),
            (Models + "trial.csv", new("Surv(months, status) ~ age + arm") { Family = Family.Of(ResponseFamily.Cox) }),
            (Models + "trial.csv", new("outcome ~ age")
            {
                Family = Family.Of(ResponseFamily.Binomial),
                FoldColumn = (UserOption.FoldBy, "arm")
            }));
        var plain = File.ReadAllText(Sample(data));
        var text = mutator.Pick(
            plain, plain.Replace(',', '\t'), plain.Replace(',', ' '), "Export of today\r\n\r\n" + plain.ReplaceLineEndings("\r\n"),
            "sep=;\n" + plain.Replace(',', ';').Replace('.', ','), Cell().Replace(plain, "\"$0\""));
        var bytes = mutator.Pick(1, 1, 1, 1, 1, 1, 2, 3) switch
        {
            1 => mutator.Text(Bytes(text), "Total", "LOD"),
            2 => mutator.Binary([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)]),
            _ => mutator.Binary(Packed(Bytes(text))),
        };
        Fit(Write("data.csv", bytes), options);
    }

    private void ReadPlink()
    {
        var options = WriteCohort();

        // A model of the valid files also checks the alleles of the changed ones.
        var model = mutator.Pick(false, true) ? Fit(folder["data.csv"], options) : null;
        var changed = mutator.Pick("people.bed", "people.bim", "people.bim", "people.fam", "people.fam", "data.csv");
        var (valid, words) = (File.ReadAllBytes(folder[changed]), "A C G T a N I D AT FID IID . #".Split());
        Write(changed, changed == "people.bed" ? mutator.Binary(valid) : mutator.Text(valid, words));
        if (model is null)
        {
            Fit(folder["data.csv"], options);
            return;
        }

        Predict(model, folder["data.csv"], options.Table);
    }

    private FrameOptions WriteCohort()
    {
        Array.ForEach(["people.bed", "people.fam"], name => Write(name, File.ReadAllBytes(Sample(Attached + name))));
        var variants = File.ReadAllText(Sample(Attached + "people.bim"));
        Write("people.bim", Bytes(variants.Replace('H', 'A').Replace('L', mutator.Pick('G', 'T'))));
        var people = File.ReadLines(folder["people.fam"]).Take(40).Select(line => line.Split(' ')).Reverse();
        var rows = string.Concat(people.Select(person => $"{person[0]},{person[1]},{person[5]}\n"));
        Write("data.csv", Bytes(mutator.Pick("FID", "#FID") + ",IID,y\n" + rows));
        return new("y ~ .") { Table = new() { GenotypesPrefix = folder["people"], DropsUngenotyped = mutator.Pick(false, true) } };
    }

    private void ReadMatrix()
    {
        var (matrix, names) = (Bytes("%%MatrixMarket matrix " + mutator.Pick(Matrices)), (byte[])null);
        switch (mutator.Pick(1, 1, 1, 1, 1, 1, 2, 3))
        {
            case 1:
                matrix = mutator.Text(matrix, "array coordinate real integer pattern complex general symmetric hermitian".Split());
                break;
            case 2:
                matrix = mutator.Binary(Packed(matrix));
                break;
            default:
                (matrix, names) = (Bytes("%%MatrixMarket matrix " + Matrices[0]), mutator.Text(Bytes("a\tfirst\n\"b\"\nc d\n"), "y"));
                break;
        }

        var namesPath = names is null ? null : Write("names.txt", names);
        var table = new TableOptions { MatrixPath = Write("data.mtx", matrix), MatrixNamesPath = namesPath };
        Fit(Write("data.csv", Bytes("y\n1\n3\n2\n7\n")), new("y ~ .") { Table = table });
    }

    private void ReadFrame()
    {
        var header = Bytes("""
            {"rows": 6, "columns": [{"name": "y"}, {"name": "x"}, {"name": "day", "holds": "dates or times"},
            {"name": "g", "levels": ["lo", "10", "hi"]}, {"name": "t", "texts": ["a", "NA", "042"]}]}
            """);
        double[] cells = [1, 2, 4, 3, 7, 5, 0.5, double.NaN, 2, -1, 8, 3, 0, 1, 2, 2, 1, 0, 0, 0, 1, 1, 2, 2];
        var part = mutator.Pick(1, 1, 2, 3);
        (header, cells) = (part == 1 ? mutator.Text(header) : header, part == 2 ? mutator.Doubles(cells) : cells);
        byte[] bytes =
            [.. FrameHeader.Signature, .. BitConverter.GetBytes(header.Length), .. header, .. MemoryMarshal.AsBytes(cells.AsSpan())];
        Fit(Write("data.frame", part == 3 ? mutator.Binary(bytes) : bytes), new(mutator.Pick("y ~ . - day", "y ~ ns(x, 2) + g:t")));
    }

    private void ReadModel()
    {
        var (name, data) = mutator.Pick(StoredModels);
        var (path, rows, table) = (Sample($"{Models}{name}.json"), Sample(data), new TableOptions());
        if (mutator.Pick(1, 1, 1, 1, 1, 2) == 2)
        {
            // No stored sample has variants or held-out errors.
            var options = WriteCohort() with { Formula = "y ~ null_0 + null_1 * null_2" };
            (path, rows, table) = (folder["fitted.json"], folder["data.csv"], options.Table);
            Fit(rows, options);
        }

        Predict(ModelFile.Read(Write("model.json", mutator.Text(File.ReadAllBytes(path)))), rows, table);
    }

    /// <summary>What loads must have finite columns, and a stored model of it must make the same columns from the same rows.</summary>
    private Model Fit(string data, FrameOptions options)
    {
        using var frame = ModelFrame.Load(data, options, Word);
        var rows = Frames.Matrix(frame);
        Assert.All(rows.Append(frame.Response), row => Assert.True(Array.TrueForAll(row, double.IsFinite)));
        using (var stored = File.Create(folder["fitted.json"]))
        {
            var (ones, errors) = (Array.ConvertAll(rows[0], _ => 1.0), HeldOutErrors.Of([1, 2, 3]));
            ModelFile.Write(new(frame.Design, 0, ones, "vgpencr", 1, double.NaN) { HeldOutErrors = errors }, stored);
        }

        try
        {
            var model = ModelFile.Read(folder["fitted.json"]);
            var sums = Prediction.Compute(model, data, options.Table, Word);
            foreach (var (index, row) in rows.Index())
            {
                var offset = frame.Offsets?[index] ?? 0;
                var size = 1 + Math.Abs(offset) + row.Sum(Math.Abs);
                Assert.Equal(row.Sum() + offset, sums[frame.TableRows?[index] ?? index], 1e-9 * size);
            }

            return model;
        }
        catch (InputException refusal) when (frame.RowsDropped == 0 || refusal.Diagnostic.Code == Code.BadModelFile)
        {
            // A row that was dropped for its response may have a level or a value that the model refuses.
            throw new InvalidOperationException("A model does not predict the rows that it was made from.", refusal);
        }
    }

    private string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }

    [GeneratedRegex("[^,\n]+")]
    private static partial Regex Cell();
}
