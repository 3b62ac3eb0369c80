using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>
/// A comparison's data, read once. Its methods share one dataset, unless only some have the adaptive prior and that codes a
/// factor otherwise. Those then have a second.
/// </summary>
internal sealed class ComparedData : IDisposable
{
    private readonly List<PreparedData> _codings = [];

    /// <summary>Names the groups, which are the same in both codings.</summary>
    public Design Design => _codings[0].Design.TreatmentCoded;

    public string Source => _codings[0].Source;

    /// <summary>Both datasets as one input for the workers; null where there is only one.</summary>
    public ByteStore? Bundle { get; private set; }

    public static ComparedData Load(Settings settings, IReadOnlyList<MethodSpec> specs, int? slots, Action<Diagnostic> warn)
    {
        var isSymmetric = specs.ToLookup(IsSymmetric);
        using var frame = DataSettings.Load(settings, specs.MaxBy(IsSymmetric)!.Options.Fit.Prior, warn);
        var (data, said) = (new ComparedData(), new HashSet<string>());
        void WarnOnce(Diagnostic warning)
        {
            if (said.Add(warning.Words()))
            {
                warn(warning);
            }
        }

        try
        {
            if (frame.Design.Recoding is null || isSymmetric.Count == 1)
            {
                data._codings.Add(PreparedData.Of(frame, settings, MostDemanding(specs), slots, warn));
                return data;
            }

            data._codings.Add(PreparedData.Of(frame.TreatmentCoded(), settings, MostDemanding([.. isSymmetric[false]]), slots, WarnOnce));
            data._codings.Add(PreparedData.Of(frame, settings, MostDemanding([.. isSymmetric[true]]), slots, WarnOnce));
            data.Bundle = data._codings.DistinctBy(coding => coding.Setup.Dataset.Storage == DatasetStorage.Blocks).Count() == 1
                ? StoreBundle.Join(data._codings.ConvertAll(coding => coding.Setup.Dataset.Store))
                : throw new InputException(Code.BadFolds,
                    "The two priors' designs differ in size, so that only one would have its folds dealt in blocks of rows. "
                    + "For the same partitions, give '--partition rows' or '--partition blocks'.");
            return data;
        }
        catch
        {
            data.Dispose();
            throw;
        }
    }

    /// <summary>The dataset in this method's coding, with the options of the most demanding method on it.</summary>
    public AnalysisSetup SetupOf(MethodSpec spec) => _codings[DatasetOf(spec)].Setup;

    public int DatasetOf(MethodSpec spec) => IsSymmetric(spec) ? _codings.Count - 1 : 0;

    public void Dispose()
    {
        _codings.ForEach(coding => coding.Dispose());
        Bundle?.Dispose();
    }

    private static bool IsSymmetric(MethodSpec spec) => PriorType.Of(spec.Options.Fit.Prior).TreatsLevelsAlike;

    /// <summary>Data that passes the checks with these options passes them with each method's.</summary>
    private static AnalysisOptions MostDemanding(IReadOnlyList<MethodSpec> specs)
    {
        // These methods share one dataset. It is stored for screening if one asks for that, and by 'auto' only if all can screen.
        static int Claim(FitOptions fit) => !fit.Method.Takes(UserOption.Posterior) || fit.Posterior == PosteriorKind.Full
            ? 1
            : fit.Posterior == PosteriorKind.Auto ? 0 : 2;
        var largest = specs.MaxBy(spec => (Claim(spec.Options.Fit), spec.Options.Fit.Method.SquareMatrices))!;
        return largest.With(largest.Folds with
        {
            Repeats = specs.Max(spec => spec.Folds.Repeats),
            InnerFolds = specs.Max(spec => spec.Folds.InnerFolds),
        }).Options;
    }
}
