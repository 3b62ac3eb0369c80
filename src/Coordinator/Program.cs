using System.CommandLine;
using VgpencrCluster.Shared.CommandLine;

var program = new Command("vgpencr", "Grouped variable selection for regression by VGPenCR, on one machine or a cluster.")
{
};
return await ToolEntry.RunAsync(program, args);
