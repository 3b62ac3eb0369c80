using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Finds one feature's knots, levels or constants in the rows in use.</summary>
internal sealed class FeatureLearner(FeatureRequest request, Predictor predictor, RowSelection rows, ColumnFacts facts)
{
    public List<Remark> Remarks { get; } = [];

    /// <summary>For finding copies; null for a constant.</summary>
    public ColumnSketch? Sketch { get; private set; }

    /// <summary>Whether some rows may lack the input. Everything is then learned from the others.</summary>
    public bool FillsGaps { get; init; }

    private string Name => predictor.Name;

    /// <summary>A compact column is never written out. Nor is it checked for copies, which are routine among variants.</summary>
    public static Feature OfAttached(string label, Expression column, RowSelection rows)
    {
        var compact = rows.Table[column.BareColumn!].Attached!.Compact(rows);
        var (low, high) = ColumnStatistics.Range(compact.Occurring(rows.Count));
        return new Feature(label, column, PowerBasis.Linear, low, high)
        {
            IsAttached = true,
            Spread = compact is SparseColumn sparse && low < high ? SpreadOf(sparse.Values, rows.Count) : null,
        };
    }

    /// <summary><paramref name="x"/> is scratch space with a place for each row.</summary>
    public Feature Learn(double[] x)
    {
        if (FillsGaps && request.Input.Columns.Any(column => rows.Table[column].Attached is null))
        {
            return LearnAroundGaps(x);
        }

        if (request is { Kind: BasisKind.Factor, Input.BareColumn: { } name })
        {
            facts.NeedLevels(new Category.Column(name));
            rows.ReadLevels(rows.Table[name], 0, x);
            return Factor(request.Input, x, FactorLevels.Learn(x, rows.Table[name]));
        }

        if (request is { Kind: BasisKind.Factor, Input.SoleMatch: { } match })
        {
            return ComputedFactor(match, x);
        }

        if (request is { Kind: BasisKind.Number, Input.BareColumn: { } bare } && rows.Table[bare].Attached is not null)
        {
            return OfAttached(request.Label, request.Input, rows);
        }

        var inheritedError = InheritedError(x);
        var distinct = request.Kind == BasisKind.Factor ? ColumnFacts.EveryValue : request.KnotCount + request.Degree + 4;
        var input = InputValues.Learn(request.Label, request.Input, rows, x, facts, distinct);
        if (request.Kind == BasisKind.Factor)
        {
            return Factor(input, x, FactorLevels.Learn(x, null));
        }

        Remarks.AddRange(ColumnSuspicions.OfWildcardColumn(predictor.WildcardColumn, request, x, facts.RowCount(rows.Count)));
        var (least, greatest) = ColumnStatistics.Range(x);
        if (least == greatest)
        {
            Remarks.Add(new Remark(Code.ConstantTerm, "Constant over the rows in use", request.Label));
            return new Feature(request.Label, input, PowerBasis.Linear, least, greatest);
        }

        Sketch = ColumnSketch.OfNumbers(x, inheritedError);
        Basis basis = request.Kind switch
        {
            BasisKind.Number => PowerBasis.Linear,
            BasisKind.RawPolynomial => new PowerBasis(request.Degree),
            BasisKind.Polynomial => facts.Polynomial(input, x, Supported(request.Degree, x)),
            BasisKind.Varying => Varying(x, least, greatest),
            _ => Spline(input, x, request.Boundary?[0] ?? least, request.Boundary?[1] ?? greatest),
        };
        return new Feature(request.Label, input, basis, least, greatest, request.Kind == BasisKind.Varying)
        {
            Spread = request.Kind == BasisKind.Number ? SpreadOf(facts.Moments(input, x)) : null,
        };
    }

    private Feature LearnAroundGaps(double[] x)
    {
        var gaps = new Gaps(request.Label, request.Input, rows);
        if (gaps.Present.Count == 0)
        {
            throw new InputException(Code.NothingToFit,
                $"{rows.Table.Source}: {request.Label} is missing in all {rows.Count:N0} rows in use. Leave it out of the formula.");
        }

        var learner = new FeatureLearner(request, predictor, gaps.Present, facts);
        var feature = learner.Learn(gaps.Count == 0 ? x : new double[gaps.Present.Count]);

        // A variable with one value still varies by its absence.
        Remarks.AddRange(learner.Remarks.Where(remark => gaps.Count == 0 || remark.Code != Code.ConstantTerm).Concat(gaps.Remarks));
        Sketch = learner.Sketch;
        return gaps.Fill(feature, request.IsLogical);
    }

    private InputSpread? SpreadOf((double Mean, double Deviation) moments) =>
        double.IsFinite(moments.Deviation) ? new(facts.RowCount(rows.Count), moments.Mean, moments.Deviation) : null;

    private static InputSpread? SpreadOf(double[] nonZero, int rowCount)
    {
        var (mean, squares) = (nonZero.Sum() / rowCount, 0.0);
        foreach (var value in nonZero)
        {
            squares += (value - mean) * (value - mean);
        }

        var deviation = Math.Sqrt((squares + ((rowCount - nonZero.Length) * mean * mean)) / (rowCount - 1));
        return double.IsFinite(deviation) ? new(rowCount, mean, deviation) : null;
    }

    /// <summary>A transform hides the digits that show how its column was rounded.</summary>
    private double InheritedError(double[] x)
    {
        if (request.Input is not { BareColumn: null, DecidesMissing: false } || request.Input.Columns.ToList() is not [var name])
        {
            return 0;
        }

        rows.ReadNumbers(rows.Table[name], 0, x);
        return Array.TrueForAll(x, double.IsFinite) ? Rounding.RelativeError(x, ColumnSketch.Moments(x).Spread) : 0;
    }

    /// <summary>As in lm(), a level without rows gets no column.</summary>
    private Feature ComputedFactor(LevelMatch match, double[] x)
    {
        facts.NeedValues(request.Input, ColumnFacts.EveryValue);
        InputValues.Compute(request.Label, request.Input, rows, x);
        var places = x.ToHashSet();
        List<string> levels = [.. match.Levels.Where((_, index) => places.Contains(index + 1))];
        if (levels.Count < match.Levels.Count && match.Source is Category.Cut or Category.Recoded or Category.Releveled)
        {
            Remarks.Add(new Remark(Code.AbsentLevel,
                "Levels left out for having no rows", $"{Wording.QuoteAll(match.Levels.Except(levels))} in {Name}"));
        }

        var step = match.Source.WithoutOrder() is Category.Column column
            ? new Step(column.Name)
            : new Step(Match: new LevelMatch(match.Source, levels));
        return Factor(new Expression([step]), x, levels);
    }

    private Feature Factor(Expression input, Span<double> cells, List<string> levels)
    {
        if (levels.Count == 1)
        {
            Remarks.Add(new Remark(Code.ConstantTerm, "Left out, with their interactions, for having a single level", Name));
        }

        Remarks.AddRange(ColumnSuspicions.OfLevels(request.Label, levels));
        Remarks.AddRange(ColumnSuspicions.OfWildcardColumn(predictor.WildcardColumn, request, cells, facts.RowCount(rows.Count)));
        Sketch = levels.Count > 1 ? ColumnSketch.OfLevels(cells) : null;
        return new Feature(request.Label, input, new FactorBasis(levels), 0, 0);
    }

    /// <summary>Beside the intercept, k distinct values can carry only k − 1 columns.</summary>
    private int Supported(int columns, ReadOnlySpan<double> x)
    {
        var supported = ColumnStatistics.CountDistinct(x, columns + 1) - 1;
        if (supported < columns)
        {
            Remarks.Add(new Remark(Code.FewDistinctValues,
                "Given fewer columns, for having too few distinct values", $"{Name} has {supported + 1}"));
        }

        return supported;
    }

    private SplineBasis Varying(ReadOnlySpan<double> t, double least, double greatest)
    {
        var intervals = request.KnotCount + 1;
        if (ColumnStatistics.CountDistinct(t, intervals + 3) is var distinct && distinct < intervals + 3)
        {
            Remarks.Add(new Remark(Code.FewDistinctValues,
                "vc() has more columns than its t has distinct values", $"{request.Label} has {distinct}",
                "Between them the curve is arbitrary."));
        }

        var inner = Enumerable.Range(1, request.KnotCount).Select(knot => least + ((greatest - least) * knot / intervals));
        return new SplineBasis(
            [least, .. StrictlyInside(inner, least, greatest), greatest], request.Degree, hasIntercept: true, isNatural: false);
    }

    private SplineBasis Spline(Expression input, Span<double> x, double low, double high)
    {
        var isNatural = request.Kind == BasisKind.NaturalSpline;
        if (request.Knots is { } given)
        {
            return given.All(knot => knot > low && knot < high)
                ? new SplineBasis([low, .. given, high], request.Degree, request.HasIntercept, isNatural)
                : throw new InputException(Code.BadFormula,
                    $"{Name}: the knots must lie inside the boundary, which is {Cell.Format(low)} to {Cell.Format(high)}.");
        }

        var withoutKnots = isNatural ? 1 : request.Degree;
        var columns = Supported(withoutKnots + request.KnotCount, x);
        var inside = 0;
        foreach (var value in x)
        {
            x[inside] = value;
            inside += value >= low && value <= high ? 1 : 0;
        }

        var wanted = Math.Max(0, columns - withoutKnots);
        var knots = inside > 0
            ? StrictlyInside(facts.InnerQuantiles(input, request.Boundary, x[..inside], wanted), low, high)
            : throw new InputException(Code.BadFormula, $"{Name}: no value lies between the boundary knots.");
        if (knots.Length < wanted)
        {
            Remarks.Add(new Remark(Code.FewDistinctValues,
                "Given fewer columns, because tied values make knots coincide", Name, "Set knots=c(…) to place them yourself."));
        }

        return new SplineBasis(
            [low, .. knots, high], isNatural ? 3 : Math.Min(request.Degree, columns), request.HasIntercept, isNatural);
    }

    private static double[] StrictlyInside(IEnumerable<double> knots, double low, double high) =>
        [.. knots.Where(knot => knot > low && knot < high).Distinct()];
}
