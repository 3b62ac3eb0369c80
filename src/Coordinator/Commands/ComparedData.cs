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
/// factor otherwise. Those then have a second. The hybrid prior stores its data in its own way, and so has its own.
/// </summary>
internal sealed class ComparedData : IDisposable
{
    private readonly List<PreparedData> _codings = [];
    private readonly Dictionary<string, int> _datasets = [];

    /// <summary>Names the groups, which are the same in every coding.</summary>
    public Design Design => _codings[0].Design.TreatmentCoded;

    public string Source => _codings[0].Source;

    /// <summary>The datasets as one input for the workers; null where there is only one.</summary>
    public ByteStore? Bundle { get; private set; }

    public static ComparedData Load(Settings settings, IReadOnlyList<MethodSpec> specs, int? slots, Action<Diagnostic> warn)
    {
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
            var isRecoded = frame.Design.Recoding is not null;
            var sharing = specs.GroupBy(spec => (IsRecoded: isRecoded && IsSymmetric(spec), spec.Options.Fit.HasBackground)).ToList();
            foreach (var alike in sharing.OrderBy(alike => alike.Key))
            {
                alike.ToList().ForEach(spec => data._datasets[spec.Label] = data._codings.Count);
                var coded = isRecoded && !alike.Key.IsRecoded ? frame.TreatmentCoded() : frame;
                data._codings.Add(PreparedData.Of(coded, settings, MostDemanding([.. alike]), slots, sharing.Count == 1 ? warn : WarnOnce));
            }

            if (sharing.Count == 1)
            {
                return data;
            }

            data.Bundle = data._codings.DistinctBy(coding => coding.Setup.Dataset.Storage == DatasetStorage.Blocks).Count() == 1
                ? StoreBundle.Join(data._codings.ConvertAll(coding => coding.Setup.Dataset.Store))
                : throw new InputException(Code.BadFolds,
                    "The priors' designs differ in size, so that only one would have its folds dealt in blocks of rows. "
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

    public int DatasetOf(MethodSpec spec) => _datasets[spec.Label];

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
