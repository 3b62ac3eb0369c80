using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>
/// Facts about whole columns, for learners that see an excerpt. What is not known yet is noted as a question and guessed from the
/// excerpt, so that one attempt gathers many questions. An attempt that raises none has used no guess.
/// </summary>
internal sealed class AskedFacts(int batches) : ColumnFacts
{
    private readonly Dictionary<string, double[][]> _answers = [];
    private readonly SortedDictionary<string, ColumnQuestion> _open = new(StringComparer.Ordinal);

    /// <summary>In the whole table.</summary>
    public int Rows { get; set; }

    public bool HasQuestions => _open.Count > 0;

    /// <summary>A refusal would stop several threads at different questions, and a resumed run must ask the same.</summary>
    public override int Threads => 1;

    public override int RowCount(int atHand) => Rows;

    /// <summary>Every batch must answer them before the next attempt.</summary>
    public ColumnQuestion[] TakeQuestions()
    {
        ColumnQuestion[] questions = [.. _open.Values];
        foreach (var (key, question) in _open)
        {
            _answers[key] = question.Kind == Asked.Histogram ? [[]] : new double[batches][];
        }

        _open.Clear();
        return questions;
    }

    public void Accept(ColumnQuestion question, int batch, double[] answer)
    {
        var answers = _answers[KeyOf(question)];
        (batch, answer) = question.Kind == Asked.Histogram ? (0, ValueHistogram.Merge(answers[0], answer)) : (batch, answer);
        answers[batch] = answer;
    }

    public override void NeedValues(Expression input, int distinct) => Ask(Asked.Values, SentJson.Of(input), distinct);

    public override void NeedLevels(Category category) =>
        Ask(Asked.Levels, SentJson.Of(new Expression([new Step(Match: new LevelMatch(category, []))])));

    public override (double Mean, double Spread) Moments(Expression input, double[] x)
    {
        if (Ask(Asked.Moments, SentJson.Of(input))?.Where(batch => batch is not []).ToList() is not [var first, ..] answers)
        {
            return base.Moments(input, x);
        }

        var count = answers.Sum(batch => batch[0]);
        var mean = first[1] + (answers.Sum(batch => batch[0] * (batch[1] - first[1])) / count);
        return (mean, Math.Sqrt(answers.Sum(batch => batch[2] + (batch[0] * (batch[1] - mean) * (batch[1] - mean))) / (count - 1)));
    }

    public override double[] InnerQuantiles(Expression input, double[]? boundary, Span<double> inside, int count)
    {
        var (text, low, high) = (SentJson.Of(input), boundary?[0] ?? double.NegativeInfinity, boundary?[1] ?? double.PositiveInfinity);
        double[]? Histogram(double from, double to) => Ask(Asked.Histogram, text, from, to)?[0];
        var quantiles = count > 0 && Histogram(low, high) is { } all
            ? ColumnStatistics.InnerQuantiles(
                ValueHistogram.Count(all), rank => ValueHistogram.ValueAt(rank, low, high, Histogram) ?? double.NaN, count)
            : [double.NaN];
        return quantiles.Any(double.IsNaN) ? base.InnerQuantiles(input, boundary, inside, count) : quantiles;
    }

    public override PolynomialBasis Polynomial(Expression input, double[] x, int degree)
    {
        // Each constant rests on those before it, so a guess makes the later questions pointless.
        var (text, isGuess) = (SentJson.Of(input), Ask(Asked.Moments, SentJson.Of(input)) is null);
        var basis = PolynomialBasis.Learn(Rows, Moments(input, x).Mean, degree, (begun, k, isNorm) =>
        {
            var sums = isGuess
                ? null
                : Ask(Asked.PolynomialSum, text, [isNorm ? 1 : 0, begun.Center, .. begun.Shifts.Take(k + 1), .. begun.Norms.Take(k + 1)]);
            isGuess = sums is null;
            return sums?.Sum(batch => batch[0]) ?? 1;
        });
        return isGuess ? base.Polynomial(input, x, degree) : basis;
    }

    /// <summary>Asked last, since a batch can count only once all levels are known.</summary>
    public override double[] LevelCounts(Feature feature, RowSelection rows) =>
        _open.Values.All(question => question.Kind == Asked.LevelCounts) && Ask(Asked.LevelCounts, SentJson.Of(feature)) is { } counts
            ? [.. counts[0].Select((_, level) => counts.Sum(batch => batch[level]))]
            : base.LevelCounts(feature, rows);

    private static string KeyOf(ColumnQuestion question) =>
        $"{question.Input} {question.Kind} {string.Join(' ', question.Numbers.Select(Cell.Format))}";

    private double[][]? Ask(Asked kind, string input, params double[] numbers)
    {
        var question = new ColumnQuestion(kind, input, numbers);
        if (!_answers.TryGetValue(KeyOf(question), out var answers))
        {
            _open[KeyOf(question)] = question;
        }

        return answers;
    }
}
