using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>How headings tell of strata and matched sets.</summary>
internal static class StrataWording
{
    /// <summary>Such as ", in 4 strata"; empty without any.</summary>
    public static string Of(Family family, DatasetHeader data) => (data.Outcomes?.Strata is [_, ..] strata ? strata.Max() + 1 : 0) switch
    {
        0 => "",
        var sets when family.IsConditional => $", conditional on {Wording.Count(sets, "set")}",
        var count => count == 1 ? ", in 1 stratum" : FormattableString.Invariant($", in {count:N0} strata"),
    };
}
