using MathNet.Numerics.LinearAlgebra;

namespace VgpencrCluster.Core;

/// <summary>A regression problem whose columns fall into groups. It holds a copy of what it is given, and never changes.</summary>
public sealed class GroupedData
{
    /// <summary>Takes the design from an array.</summary>
    /// <param name="x">n rows by p columns, all finite, with no column for the intercept.</param>
    /// <param name="y">The response: n finite measurements, or 1s and 0s, counts or times for another family.</param>
    /// <param name="groups">The name of each column's group. A group's columns need not be adjacent.</param>
    /// <exception cref="ArgumentException">The shapes disagree, or a value is NaN or infinite.</exception>
    public GroupedData(double[,] x, IEnumerable<double> y, IEnumerable<string> groups)
        : this(Arguments.Rows(x), y, groups)
    {
    }

    /// <summary>Takes the design from a MathNet matrix.</summary>
    /// <inheritdoc cref="GroupedData(double[,], IEnumerable{double}, IEnumerable{string})"/>
    public GroupedData(Matrix<double> x, IEnumerable<double> y, IEnumerable<string> groups)
        : this(Arguments.Rows(x), y, groups)
    {
    }

    private GroupedData(double[][] x, IEnumerable<double> y, IEnumerable<string> groups)
    {
        Arguments.Require(x is [[_, ..], _, ..], "The design needs two rows or more, and one column or more.", nameof(x));
        foreach (var (index, row) in x.Index())
        {
            Arguments.RequireFinite(row, nameof(x), index);
        }

        (Rows, Response) = (x, Arguments.Copy(y, x.Length, "rows", nameof(y)));
        Arguments.RequireFinite(Response, nameof(y));
        var labels = Arguments.Copy(groups, x[0].Length, "columns", nameof(groups));
        Arguments.Require(labels.All(label => label is not null), "A column's group is null.", nameof(groups));
        var members = Enumerable.Range(0, labels.Length).GroupBy(column => labels[column]).ToList();
        (Groups, Members) = ([.. members.Select(group => group.Key)], [.. members.Select(group => group.ToArray())]);
    }

    /// <summary>The groups' names, each once, in the order of their first columns.</summary>
    public IReadOnlyList<string> Groups { get; }

    /// <summary>A positive weight for each row, on any scale; null for equal weights.</summary>
    public IReadOnlyList<double>? Weights
    {
        get;
        init
        {
            field = value is null ? null : Arguments.Copy(value, Rows.Length, "rows", nameof(Weights)).AsReadOnly();
            Arguments.Require(
                field is null || (field.All(weight => weight > 0) && double.IsNormal(field.Sum())),
                "Every weight must be positive and finite. Leave out rows of weight 0.",
                nameof(Weights));
        }
    }

    /// <summary>The groups that are in every model, with no penalty, such as known confounders.</summary>
    public IReadOnlyList<string> KeptGroups
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value, nameof(KeptGroups));
            RequireGroups(value, nameof(KeptGroups));
            field = [.. value];
        }
    } = [];

    /// <summary>For <see cref="ResponseFamily.Cox"/>: for each row, whether its time ended in an event, and was not censored.</summary>
    /// <remarks>Times that differ only by rounding then count as tied, as in R's survival.</remarks>
    public IReadOnlyList<bool>? Events
    {
        get;
        init => field = value is null ? null : Arguments.Copy(value, Rows.Length, "rows", nameof(Events)).AsReadOnly();
    }

    /// <summary>
    /// For <see cref="ResponseFamily.Cox"/>: for each row, the time after which it is at risk, for late entry or covariates that change.
    /// Null where all are at risk from 0. Keep a subject's rows together with <see cref="FoldScheme.Grouped"/>.
    /// </summary>
    public IReadOnlyList<double>? Starts
    {
        get;
        init
        {
            var starts = value is null ? null : Arguments.Copy(value, Rows.Length, "rows", nameof(Starts));
            Arguments.RequireFinite(starts ?? [], nameof(Starts));
            field = starts?.AsReadOnly();
        }
    }

    /// <summary>
    /// The name of each row's stratum; null for none. Under <see cref="ResponseFamily.Cox"/> each has its own baseline hazard. Under
    /// <see cref="ResponseFamily.Binomial"/> they are the matched sets of a conditional logistic regression, and folds keep them whole.
    /// </summary>
    public IReadOnlyList<string>? Strata
    {
        get;
        init
        {
            field = value is null ? null : Arguments.Copy(value, Rows.Length, "rows", nameof(Strata)).AsReadOnly();
            Arguments.Require(field?.All(name => name is not null) ?? true, "A row's stratum is null.", nameof(Strata));
        }
    }

    /// <summary>For <see cref="ResponseFamily.Binomial"/>: each row's number of trials, of which y then counts the successes.</summary>
    /// <remarks>A row's trials share a fold. Where they vary more than binomial counts would, the fit allows for that.</remarks>
    public IReadOnlyList<double>? Trials
    {
        get;
        init
        {
            field = value is null ? null : Arguments.Copy(value, Rows.Length, "rows", nameof(Trials)).AsReadOnly();
            Arguments.Require(
                field?.Zip(Response).All(row => row.First > 0 && row.First >= row.Second && double.IsFinite(row.First)) != false,
                "Every number of trials must be positive, finite and at least its y.", nameof(Trials));
        }
    }

    /// <summary>For each row, a known part of its linear predictor, such as the logarithm of its time at risk; null for none.</summary>
    public IReadOnlyList<double>? Offsets
    {
        get;
        init
        {
            var offsets = value is null ? null : Arguments.Copy(value, Rows.Length, "rows", nameof(Offsets));
            Arguments.RequireFinite(offsets ?? [], nameof(Offsets));
            field = offsets?.AsReadOnly();
        }
    }

    /// <summary>A positive factor on the penalty of some groups, by name. The others have 1.</summary>
    public IReadOnlyDictionary<string, double> GroupWeights
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value, nameof(GroupWeights));
            RequireGroups(value.Keys, nameof(GroupWeights));
            Arguments.Require(
                value.Values.All(weight => weight > 0 && double.IsFinite(weight)),
                "Every group's weight must be positive and finite. For no penalty, use KeptGroups.",
                nameof(GroupWeights));
            field = value.ToDictionary().AsReadOnly();
        }
    } = new Dictionary<string, double>().AsReadOnly();

    internal double[][] Rows { get; }

    internal double[] Response { get; }

    /// <summary>For each group, its columns as the caller numbers them.</summary>
    internal int[][] Members { get; }

    private void RequireGroups(IEnumerable<string> names, string property)
    {
        var unknown = names.Except(Groups).ToList();
        Arguments.Require(unknown.Count == 0, $"No column is in the group '{unknown.FirstOrDefault()}'.", property);
    }
}
