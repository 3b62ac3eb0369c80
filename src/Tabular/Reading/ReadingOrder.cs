using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>The passes over a batch, in their order.</summary>
internal enum ReadingStep
{
    /// <summary>Parses the files, and shows each column's kinds of cell and its levels.</summary>
    Survey,

    /// <summary>Counts the rows that cannot be used, and shows a sample of the others.</summary>
    Rows,

    /// <summary>Answers questions about columns. It is repeated until the design is known.</summary>
    Columns,

    /// <summary>Gives each row's cell in the column that steers the folds.</summary>
    Folds,

    /// <summary>Gives the means and spreads of the design's columns, and the design's rows for a sample.</summary>
    Means,

    /// <summary>Gives a slice of the blocks' moments.</summary>
    Sums,
}

/// <summary>Which rows are in use.</summary>
/// <param name="Labels">Of the formula's variables.</param>
/// <param name="Inputs">Their expressions, as <see cref="SentJson"/> writes them.</param>
/// <param name="OtherColumns">Those that every row needs besides.</param>
/// <param name="Weights">The column of weights, if any.</param>
internal sealed record RowFilter(string[] Labels, string[] Inputs, string[] OtherColumns, string? Weights);

/// <summary>How a batch's rows enter the blocks.</summary>
/// <param name="Means">Over all batches.</param>
/// <param name="WeightScale">Gives the weights of all batches a mean of 1.</param>
/// <param name="Blocks">Their number.</param>
/// <param name="BlockOfRow">Two bytes for each row.</param>
internal sealed record SumOrder(double[] Means, double WeightScale, int Blocks, byte[] BlockOfRow);

/// <summary>One pass over one batch. It needs no earlier order to have reached the same worker.</summary>
internal sealed record ReadingOrder(ReadingStep Step, int Batch = 0)
{
    /// <summary>The columns in which each spelling of a number is a level.</summary>
    public string[] TextCodes { get; init; } = [];

    /// <summary>Null for all rows.</summary>
    public RowFilter? Filter { get; init; }

    public ColumnQuestion[] Questions { get; init; } = [];

    public string? FoldColumn { get; init; }

    public SentDesign? Design { get; init; }

    /// <summary>Among the batch's rows in use.</summary>
    public int[] SampledRows { get; init; } = [];

    public SumOrder? Sum { get; init; }

    /// <summary>Where the wanted slice starts in the bytes of all blocks.</summary>
    public long SliceOffset { get; init; }

    public int SliceBytes { get; init; }
}

/// <summary>The answer to any step but <see cref="ReadingStep.Sums"/>, whose answer is the slice's bytes.</summary>
internal sealed record ReadingAnswer
{
    public ExampleRow[] Examples { get; init; } = [];

    /// <summary>Whether a column had more levels than examples are sent for.</summary>
    public bool HasTooManyLevels { get; init; }

    public PartFindings? Findings { get; init; }

    public RowLosses? Losses { get; init; }

    /// <summary>
    /// One for each question. Or the columns' summary and then, for each sampled row, its design, response, weight and offset.
    /// </summary>
    public double[][] Numbers { get; init; } = [];

    /// <summary>With the means. An older journal's answers have none.</summary>
    public FarValues[]? FarValues { get; init; }

    /// <summary>The fold column's different cells.</summary>
    public SentCells? FoldCells { get; init; }

    /// <summary>For each row, the place of its cell among those, in four bytes.</summary>
    public byte[] FoldPlaces { get; init; } = [];
}
