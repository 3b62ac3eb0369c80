using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>How a file becomes a regression problem.</summary>
internal sealed record FrameOptions(string Formula)
{
    public TableOptions Table { get; init; } = new();

    public Family Family { get; init; } = Family.Gaussian;

    /// <summary>The class of a binary response, or the status of a survival time, that is the event. Null for R's choice.</summary>
    public string? Event { get; init; }

    /// <summary>Whether <see cref="Event"/> is a stored model's, and these rows may code it otherwise.</summary>
    public bool IsEventOfModel { get; init; }

    /// <summary>Under the adaptive prior, a factor is coded so that its levels are treated alike.</summary>
    public PriorKind Prior { get; init; }

    /// <summary>A file with the columns "column" and "group".</summary>
    public string? GroupMapPath { get; init; }

    /// <summary>That file's content, for a process that must not open it.</summary>
    public byte[]? GroupMapBytes { get; init; }

    /// <summary>In place of a map, for genotypes.</summary>
    public Window? Window { get; init; }

    public string? WeightColumn { get; init; }

    /// <summary>The column that steers the folds, and the option that named it.</summary>
    public (UserOption Option, string Column)? FoldColumn { get; init; }

    public MissingPolicy Missing { get; init; }

    public IEnumerable<(UserOption Option, string Column)> NamedColumns
    {
        get
        {
            if (WeightColumn is { } weights)
            {
                yield return (UserOption.Weights, weights);
            }

            if (Table.GenotypesPrefix is not null)
            {
                yield return (UserOption.Genotypes, PlinkFiles.PersonColumn);
            }

            if (FoldColumn is { } folds)
            {
                yield return folds;
            }
        }
    }
}
