using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Tabular.Models;

/// <summary>
/// Tells values that the training data's population does not give from those that just exceed its sample's range, as some always do.
/// </summary>
internal sealed class TrainingRange(Feature feature)
{
    /// <summary>The probability below which many values beyond one end are no chance.</summary>
    private const double Chance = 1e-5;

    /// <summary>These two stand in where a model has only the range.</summary>
    private const int AssumedRows = 100, AssumedStretch = 6;

    /// <summary>A count would have shown a third value, had so many rows been expected to have it.</summary>
    private const int ManyRows = 10;

    private readonly int _rows = feature.Spread?.Rows ?? AssumedRows;
    private readonly double _centre = feature.Spread?.Mean ?? ((feature.Least + feature.Greatest) / 2);
    private readonly double _width = feature.Greatest - feature.Least;

    /// <summary>The share of the training rows at the greater of two values.</summary>
    private double UpperShare => (_centre - feature.Least) / _width;

    /// <summary>No other column has as great a variance for its mean and its range.</summary>
    private bool HasTwoValues => feature.Spread is not { } spread
        || Math.Pow(spread.Deviation / _width, 2) * (_rows - 1) / _rows >= UpperShare * (1 - UpperShare) * (1 - 1e-9);

    /// <summary>The values that are far outside. <paramref name="areCounts"/> says that a column of 0 and 1 may be a rare count.</summary>
    public List<double> FarOutside(double[] x, bool areCounts)
    {
        List<double> below = [.. x.Where(value => value < feature.Least).OrderDescending()];
        List<double> above = [.. x.Where(value => value > feature.Greatest).Order()];
        return IsCode(areCounts)
            ? [.. below.Concat(above).Where(value => Math.Max(feature.Least - value, value - feature.Greatest) >= _width / 2)]
            : [.. Far(below, feature.Least, x.Length), .. Far(above, feature.Greatest, x.Length)];
    }

    /// <summary>Whether the column names one of two classes, so that any third value is another coding.</summary>
    private bool IsCode(bool areCounts) => _width == 0 || (HasTwoValues && (
        areCounts ? feature.Spread is not null && _rows * UpperShare * UpperShare / 2 >= ManyRows
        : (_width == 1 && double.IsInteger(feature.Least))
            || (feature.Spread is not null && _rows * Math.Min(UpperShare, 1 - UpperShare) >= ManyRows)));

    /// <summary>Of the values beyond one end, which come from the nearest outwards.</summary>
    private List<double> Far(List<double> beyond, double end, int rows)
    {
        // A positive measurement in a larger unit shrinks towards 0, which may be little beside the range.
        bool IsShrunk(double value, int factor) => feature.Least > 0 && value > 0 && value < feature.Least / factor;
        var clear = beyond.FindAll(value => Math.Abs(value - end) > _width / 4 || IsShrunk(value, 2));
        var isOtherUnit = feature.Least > _centre / 4 && 2 * clear.Count(value => IsShrunk(value, 5)) > rows;
        return isOtherUnit || AreTooMany(clear.Distinct().Count(), rows) ? clear : Detached(beyond, end);
    }

    /// <summary>In one population of any shape, each order of the old and the new rows is as likely as any other.</summary>
    private bool AreTooMany(int beyond, int rows) =>
        Enumerable.Range(0, beyond).Aggregate(1.0, (chance, place) => chance * (rows - place) / ((double)_rows + rows - place)) < Chance;

    /// <summary>Those after a leap from the value before, be that old or new. The longer the tail, the longer a leap must be.</summary>
    private List<double> Detached(List<double> beyond, double end)
    {
        var (reach, stretch, floor) = (Math.Abs(end - _centre), (double)AssumedStretch, 0.0);
        if (feature.Spread is { Deviation: > 0 and var deviation })
        {
            // The greatest of n normal values is a little under √(2 ln n) deviations from their mean.
            var length = reach / deviation / Math.Sqrt(2 * Math.Log(_rows));
            (stretch, floor) = (Math.Clamp(5 * length * length, 2, 50), deviation * (3 + (100.0 / _rows)));
        }

        double Distance(int place) => place < 0 ? reach : Math.Abs(beyond[place] - _centre);
        bool IsLeap(int place) => Distance(place) > Math.Max(floor, stretch * Distance(place - 1));
        return beyond[Enumerable.Range(0, beyond.Count).FirstOrDefault(IsLeap, beyond.Count)..];
    }
}
