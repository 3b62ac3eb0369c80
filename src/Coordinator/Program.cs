using System.CommandLine;
using VgpencrCluster.Coordinator.Commands;
using VgpencrCluster.Shared.CommandLine;

var program = new Command("vgpencr", "Grouped variable selection for regression by VGPenCR, on one machine or a cluster.")
{
    CvCommand.Create(),
    FitCommand.Create(),
    PredictCommand.Create(),
    DesignCommand.Create(),
    SimulateCommand.Create(),
    StudyCommand.Create(),
    CompareCommand.Create(),
    ScaleCommand.Create(),
    CertsCommand.Create(),
};
return await ToolEntry.RunAsync(program, args);
