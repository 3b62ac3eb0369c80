using System.Runtime.ExceptionServices;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Learns each distinct feature of a plan once, and arranges the terms in groups.</summary>
internal sealed class DesignLearner
{
    // Each thread holds one whole column, so long tables get few threads.
    private const int CellsInFlight = 1 << 24;

    private readonly List<FeatureLearner> _learners = [];
    private readonly Dictionary<int, int[]> _featuresOfPredictor = [];
    private readonly List<Feature> _features;
    private readonly TermCoding _coding;
    private readonly int _followers;

    private DesignLearner(FormulaPlan plan, RowSelection rows, ColumnFacts facts)
    {
        var places = new Dictionary<string, int>();
        foreach (var predictor in plan.Predictors)
        {
            int Place(FeatureRequest request)
            {
                var key = request.Key;
                if (places.TryAdd(key, _learners.Count))
                {
                    _learners.Add(new FeatureLearner(request, predictor, rows, facts) { FillsGaps = plan.FillsGaps });
                }

                return places[key];
            }

            _featuresOfPredictor[predictor.Order] = [.. predictor.Features.Select(Place)];
        }

        _features = [.. LearnAll(rows.Count, facts.Threads)];
        (_coding, _followers) = (new TermCoding(_features, _featuresOfPredictor), plan.Runs?.FollowerCount ?? 0);
    }

    /// <summary>Under the adaptive prior, the design treats each factor's levels alike; see <see cref="Design.Reported"/>.</summary>
    public static Design Learn(
        FormulaPlan plan, RowSelection rows, IReadOnlyList<string> missingWords, IEnumerable<ColumnCodes> codes, Action<Diagnostic> warn,
        PriorKind prior = PriorKind.Horseshoe, ColumnFacts? facts = null)
    {
        var learner = new DesignLearner(plan, rows, facts ??= ColumnFacts.AtHand);
        Remark.Report(learner._learners.SelectMany(each => each.Remarks).Concat(learner.FindCopies(plan, rows)), warn);
        MissingCodes.Report(plan.Inputs.Select(request => request.Input), rows, warn, isExcerpt: facts != ColumnFacts.AtHand);
        var terms = learner.UsableTerms(plan, warn);
        var arranged = TermGroup.Arrange(terms);
        var (features, groups) = learner.Assemble(terms, arranged, learner.FeaturesOf);
        var symmetric = PriorType.Of(prior).TreatsLevelsAlike
            ? new SymmetricCoding(learner._features, learner._coding, feature => facts.LevelCounts(feature, rows), terms, arranged)
            : null;
        Remark.Report(TermGroup.FindTwins(arranged).Concat(symmetric?.Remarks ?? []), warn);
        Recoding? recoding = null;
        if (symmetric is { Differs: true })
        {
            recoding = new Recoding(features, groups, symmetric.Terms);
            (features, groups) = learner.Assemble(terms, arranged, symmetric.FeaturesOf);
        }

        List<Feature> offsets = [.. plan.Offsets.Select(offset => LearnOffset(offset, rows, facts))];
        var strata = plan.Strata is null ? null : StrataLearner.Learn(plan.Strata, rows);
        var levels = LevelColumn.In(features.Concat(offsets).Concat(strata is null ? [] : [strata.Feature]))
            .Select(column => column.Name).ToHashSet();
        var design = new Design(plan.Formula, plan.Response.Label, features, groups, missingWords)
        {
            Offsets = offsets,
            Strata = strata,
            Recoding = recoding,
            ColumnRanges = HiddenRanges.Learn(features, rows, facts),
            Statuses = EventCoding.Statuses(plan.Response, rows),
            Codes = levels.Count == 0 ? null : [.. codes.Where(each => levels.Contains(each.Column))],
        };
        design = plan.Runs is null ? design : new RunLearner(plan.Runs, rows).Complete(design);
        return plan.FillsGaps ? MissingMarkers.AddTo(design) : design;
    }

    public static InputException TooLarge(string term) =>
        new(Code.BadValue, $"The values of {term} are too large or too close together to compute with. Rescale its columns.");

    private static Feature LearnOffset(FeatureRequest request, RowSelection rows, ColumnFacts facts) =>
        Feature.Offset(request.Label, InputValues.Learn(request.Label, request.Input, rows, new double[rows.Count], facts));

    /// <summary>The features that a coding uses, and the groups in terms of those.</summary>
    private (List<Feature> Features, List<DesignGroup> Groups) Assemble(
        List<Term> terms, List<TermGroup> groups, Func<Term, IEnumerable<int>> coding)
    {
        var all = groups.SelectMany(group => group.Terms);
        if (_followers + all.Sum(term => Width(coding(term))) is > FormulaLimits.DesignColumns and var columns)
        {
            var widest = terms.MaxBy(term => Width(coding(term)))!;
            throw new InputException(Code.TooLarge,
                $"The design would have {columns:N0} columns, and the limit is {FormulaLimits.DesignColumns:N0}. "
                + $"The largest term, {widest.Name}, has {Width(coding(widest)):N0}.");
        }

        var used = terms.SelectMany(coding).Distinct().ToList();
        var places = used.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        DesignGroup Assembled(TermGroup group) => new(
            group.Name,
            [.. group.Terms.SelectMany(term => ColumnNames(term, [.. coding(term)]))],
            group.IsKept,
            [.. group.Terms.Select(term => coding(term).Select(feature => places[feature]).ToArray())])
        {
            PenaltyWeight = group.Weight,
        };
        return (used.ConvertAll(feature => _features[feature]), groups.ConvertAll(Assembled));
    }

    private Feature[] LearnAll(int rowCount, int mostThreads)
    {
        var features = new Feature[_learners.Count];
        var faults = new ExceptionDispatchInfo?[_learners.Count];
        var threads = Math.Min(Math.Max(2, CellsInFlight / rowCount), mostThreads);
        var next = -1;
        Parallel.For(0, Math.Min(threads, features.Length), _ =>
        {
            var column = GC.AllocateUninitializedArray<double>(rowCount);
            for (int feature; (feature = Interlocked.Increment(ref next)) < features.Length;)
            {
                try
                {
                    features[feature] = _learners[feature].Learn(column);
                }
                catch (InputException fault)
                {
                    faults[feature] = ExceptionDispatchInfo.Capture(fault);
                    return;
                }
            }
        });

        // The first in the formula's order, whichever thread failed first.
        Array.Find(faults, fault => fault is not null)?.Throw();
        return features;
    }

    /// <summary>Two functions of one column, such as x and ns(x), are meant to overlap, unless each is a term of one column.</summary>
    private IEnumerable<Remark> FindCopies(FormulaPlan plan, RowSelection rows)
    {
        var alone = plan.Terms.Where(term => term.Predictors is [{ Features.Count: 1 }]).SelectMany(FeaturesOf)
            .Where(feature => !_features[feature].IsCurved).ToHashSet();
        bool AreRivals(int first, int second) => (alone.Contains(first) && alone.Contains(second))
            || !_features[first].Input.Columns.SequenceEqual(_features[second].Input.Columns);

        return new CopyFinder(_features, _learners.ConvertAll(learner => learner.Sketch), rows).Find(AreRivals)
            .Select(copies => new Remark(Code.CopiedColumns,
            "Copies of each other", string.Join(" = ", copies.Take(4).Select(feature => _features[feature].Label)),
            "They differ at most in units, sign or rounding, so they share one effect and the choice among them is arbitrary. Keep one."));
    }

    /// <summary>Without terms that have no columns, and with a text column and its factor() counted once.</summary>
    private List<Term> UsableTerms(FormulaPlan plan, Action<Diagnostic> warn)
    {
        var terms = plan.Terms.Where(term => Width(FeaturesOf(term)) > 0)
            .GroupBy(term => string.Join(':', FeaturesOf(term).Order()))
            .Select(same => same.MaxBy(term => term.Memberships[0].Group is not null)! with { IsKept = same.Any(term => term.IsKept) })
            .ToList();
        if (terms.Count == 0)
        {
            throw new InputException(Code.NothingToFit,
                "No term is left to select: each has an empty column or a factor with a single level.");
        }

        Remark.Report(_coding.Decide(terms), warn);
        var sizes = _features.ConvertAll(Magnitude);
        double Size(Term term) => FeaturesOf(term).Aggregate(1.0, (size, feature) => size * sizes[feature]);
        return terms.Find(term => Size(term) is double.NaN or > FormulaLimits.Magnitude) is { } huge
            ? throw TooLarge(huge.Name)
            : terms;
    }

    /// <summary>Every basis stays near 1 inside its range, or is largest at one of the ends.</summary>
    private static double Magnitude(Feature feature) => feature.Basis is FactorBasis ? 1
        : feature.Basis.At(feature.Least).Concat(feature.Basis.At(feature.Greatest))
            .Aggregate(1.0, (most, value) => Math.Max(most, Math.Abs(value)));

    private IEnumerable<int> FeaturesOf(Term term) => _coding.FeaturesOf(term);

    private double Width(IEnumerable<int> features) =>
        features.Aggregate(1.0, (width, feature) => width * _features[feature].Basis.Width);

    private IEnumerable<string> ColumnNames(Term term, int[] features) => term.Predictors
        .Select((predictor, place) => features
            .Skip(term.Predictors.Take(place).Sum(earlier => earlier.Features.Count)).Take(predictor.Features.Count)
            .Select(feature => _features[feature].Basis)
            .Select(basis => Enumerable.Range(0, basis.Width).Select(basis.Suffix))
            .Aggregate((left, right) => Products(left, right, "."))
            .Select(suffix => (term.Predictors.Count == 1 ? term.Name : predictor.Name) + suffix))
        .Aggregate((left, right) => Products(left, right, ":"));

    private static IEnumerable<string> Products(IEnumerable<string> fast, IEnumerable<string> slow, string joint) =>
        slow.SelectMany(
            second => fast.Select(first => first.Length == 0 || second.Length == 0 ? first + second : first + joint + second));
}
