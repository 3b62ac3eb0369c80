using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Models;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The options that pick another model from the path of a finished run.</summary>
internal static class ModelSettings
{
    private static readonly Setting<SelectionRule?> Rule = Setting.Custom(
        FoldSettings.Rule.Name, "paired|min|1se", "Take the model that this rule picks from the curve.", FoldSettings.Rule.Parse, null);

    private static readonly Setting<double?> Lambda = Setting.Custom<double?>(
        "lambda", "X", "Take the model at this lambda of the run's path.", text => Setting.ParsePositive(text), null);

    public static IReadOnlyList<Setting> All { get; } = [Rule, Lambda];

    /// <param name="settings">May ask for another rule or λ.</param>
    /// <param name="path">A model.json, or the run's path_models.json. Each is looked for beside the other.</param>
    public static Model Read(Settings settings, string path)
    {
        settings.RefuseTogether(Rule, Lambda);
        var (rule, lambda, isPath) = (settings.Get(Rule), settings.Get(Lambda), Path.GetFileName(path) == ModelPathFile.Name);
        if (rule is null && lambda is null)
        {
            return isPath ? throw new InputException($"The path has many models. Pick one with {Lambda} or {Rule}.") : ModelFile.Read(path);
        }

        string Beside(string name) => path[..^Path.GetFileName(path).Length] + name;
        bool Has(string name) => StoredFile.At(Beside(name)).Exists;
        var saved = !isPath ? ModelFile.Read(path) : Has("model.json") ? ModelFile.Read(Beside("model.json")) : null;
        if (saved is not null && saved.Lambda == lambda)
        {
            return saved;
        }

        var models = isPath || Has(ModelPathFile.Name)
            ? ModelPathFile.Read(Beside(ModelPathFile.Name), saved)
            : throw new InputException(
                $"{(rule is null ? Lambda : (Setting)Rule)} needs the run's other models, which are not beside this one in "
                + $"{ModelPathFile.Name}. An older release did not write them, and a method without a lambda has none. "
                + $"The same run again writes them.");
        var model = rule is { } named ? models.OfRule(named.Word(), Terminal.Warn) : models.At(lambda!.Value, Terminal.Warn);
        return model.Lambda == saved?.Lambda ? saved : model;
    }
}
