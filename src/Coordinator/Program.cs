using System.CommandLine;
using VgpencrCluster.Coordinator.Commands;
using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Shared.CommandLine;

if (args is ["cv" or "fit" or "infer" or "compare", _, _, ..])
{
    WarmUp.Start();
}

var (cv, fit, compare, scale) = (CvCommand.Create(), FitCommand.Create(), CompareCommand.Create(), ScaleCommand.Create());
var (infer, study) = (InferCommand.Create(cv), StudyCommand.Create());
var program = new Command("vgpencr", "Grouped variable selection for regression by VGPenCR, on one machine or a cluster.")
{
    cv,
    fit,
    infer,
    PredictCommand.Create(),
    CoefCommand.Create(),
    AssessCommand.Create(),
    ResidualsCommand.Create(),
    DesignCommand.Create(cv, fit, infer, compare, scale),
    SimulateCommand.Create(),
    study,
    compare,
    scale,
    CertsCommand.Create(),
    KubernetesCommand.Create(cv, fit, infer, compare, study, scale),
};
return await ToolEntry.RunAsync(program, args);
