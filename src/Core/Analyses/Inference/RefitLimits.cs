using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>How many columns a fit without a penalty can bear.</summary>
internal static class RefitLimits
{
    private const int MostColumns = 1500;

    /// <summary>A refit holds four matrices of its rows, so on very tall data memory is the limit, though never below this.</summary>
    private const int AlwaysRoomFor = 100;

    /// <summary>For the tests on one half.</summary>
    public static int OfHalf(Family family, Outcomes rows) => Columns(family, rows, shareOfRows: 1 / 3.0, eventsPerColumn: 4);

    /// <summary>For the intervals. Maximum likelihood overstates effects where events are few, and least squares never does.</summary>
    public static int OfAll(Family family, Outcomes rows) => Columns(family, rows, shareOfRows: 0.7, eventsPerColumn: 8);

    public static int InMemory(int rows) => Math.Clamp(RowBatches.MostValues / rows, AlwaysRoomFor, MostColumns);

    private static int Columns(Family family, Outcomes rows, double shareOfRows, double eventsPerColumn) =>
        (int)Math.Min(InMemory(rows.Count), Math.Min(shareOfRows * rows.Count, family.InformativeEvents(rows) / eventsPerColumn));
}
