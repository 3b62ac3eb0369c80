using System.Security.Cryptography;
using VgpencrCluster.Core.Analyses.Work;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>An order to a worker that has made the rows itself.</summary>
/// <param name="Hash">Of the rows that it is meant for. Null asks for the worker's report on its own.</param>
internal sealed record SharedRowsOrder(string? Hash)
{
    /// <summary>Asks for a slice of the report's appendix.</summary>
    public (long Offset, int Length)? Slice { get; init; }

    /// <summary>A unit of the analysis, as the bytes of its <see cref="WorkOrder"/>.</summary>
    public byte[]? Work { get; init; }

    /// <summary>Asks for <see cref="HeldOutLinks"/> by the model of each fold.</summary>
    public (FoldModels[] Models, bool IsInBlocks)? Prediction { get; init; }
}

/// <summary>Each row's fold and its held-out link, as bytes, which keep the sign of a 0.</summary>
/// <param name="OrderHash">Of the order that they answer.</param>
/// <param name="Folds">Four bytes a row.</param>
/// <param name="Links">Eight bytes a row.</param>
internal sealed record HeldOutLinks(string OrderHash, byte[] Folds, byte[] Links)
{
    public static string HashOf(byte[] order) => Convert.ToHexStringLower(SHA256.HashData(order));
}
