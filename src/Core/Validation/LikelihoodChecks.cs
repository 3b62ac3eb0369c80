using VgpencrCluster.Core.Families;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Validation;

/// <summary>What the rows say of a model with a link: its baseline hazard, and whether it overdisperses or separates.</summary>
internal sealed class LikelihoodChecks
{
    /// <summary>Overdispersion is clear beyond this ratio, and beyond so many of Pearson's standard errors.</summary>
    private const double ClearDispersion = 1.5, ClearDeviations = 5;

    /// <summary>An unpenalised fit of more columns takes longer than the job's own.</summary>
    private const int MostRefitted = 1500;

    private readonly Workspace _workspace = new(CorePool.Alone);
    private readonly DesignMatrix _matrix;
    private readonly Expansion _expansion;
    private readonly ResponseFamily _family;
    private readonly double _freedom;

    public LikelihoodChecks(Dataset dataset, Analysis analysis, LikelihoodFamily family, Solution model)
    {
        var selected = analysis.SelectedGroups(model).ToHashSet();
        (_matrix, _family) = (DesignMatrix.Of(dataset, [.. selected.Order()]), analysis.Options.Fit.Family);
        _expansion = family.Expand(
            _matrix, default, [.. Enumerable.Range(0, dataset.Header.RowCount)], standardize: true, _workspace,
            group => selected.Contains(_matrix.SourceGroup(group)));
        _expansion.MoveTo(_expansion.Scaling.Standardize(column => model.Coefficients[_matrix.SourceColumn(column)]));
        _freedom = dataset.Header.RowCount - 1 - _expansion.Coefficients.Length;
        Dispersion = _freedom > 0 ? _expansion.Likelihood.Pearson(_expansion.Links) / _freedom : null;
        Baseline = (_expansion.Likelihood as CoxLikelihood)?.Baseline(_expansion.Links);
    }

    /// <summary>Pearson's χ² for each degree of freedom, for counts.</summary>
    public double? Dispersion { get; }

    public BaselineHazard? Baseline { get; }

    public IEnumerable<Diagnostic> Warnings(Names names)
    {
        if (Dispersion > Math.Max(ClearDispersion, 1 + (ClearDeviations * Math.Sqrt(2 / _freedom))))
        {
            yield return new(Code.Overdispersion,
                $"The counts are overdispersed: they vary {Dispersion.Value:G3} times as much as Poisson counts would about this model. "
                + $"The fit allows for that, as a quasi-Poisson model does, but its deviance may rest on a few rows. Look for outliers, "
                + $"a missing offset() or an excess of zeros.");
        }

        if (_expansion.Coefficients.Length is > 0 and <= MostRefitted
            && new UnpenalisedFit(_expansion, _workspace) is { Diverging: [_, ..] } fit)
        {
            var cause = _family switch
            {
                ResponseFamily.Binomial => "predict the outcome of some rows without fail",
                ResponseFamily.Poisson => "single out rows whose counts are all 0",
                _ => "single out rows without events, or put the events in order without fail",
            };
            var culprits = Separation.Culprits(fit, _expansion.Residuals, _expansion.Rows, _matrix, names);
            yield return new(Code.Separation,
                $"Separation, by {culprits}: the model's terms "
                + $"{cause}. Only the prior keeps those coefficients finite, so do not interpret their size, least of all in "
                + $"{UserOption.Keep}. Check that no term gives the outcome away, and merge a rare level with the one most like it.");
        }
    }
}
