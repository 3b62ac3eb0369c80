using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Tests.Formulas;

namespace VgpencrCluster.Core.Tests.Families;

/// <summary>The expected values are those of aeqSurv, coxph and survfit in survival 3.5.3.</summary>
public sealed class TiedTimeTests
{
    [Theory]
    [InlineData(new[] { 3, 1, 1 + 1e-8, 1 + 2e-8, 1 + 1e-6, 2 }, new[] { 3, 1, 1, 1, 1 + 1e-6, 2 })]
    [InlineData(new[] { 1e6, 1e6 + 0.01, 1e6 + 0.1 }, new[] { 1e6, 1e6, 1e6 + 0.1 })]
    public void Times_are_joined_as_in_R(double[] times, double[] expected)
    {
        TiedTimes.Join(times);
        Assert.Equal(expected, times);
    }

    [Fact]
    public void Unlike_in_R_times_in_a_vast_unit_stay_apart()
    {
        double[] times = [1e-9, 2e-9, 3e-9];
        TiedTimes.Join(times);
        Assert.Equal([1e-9, 2e-9, 3e-9], times);
    }

    [Fact]
    public void The_library_joins_times_and_leaves_the_callers_array_alone()
    {
        var rows = Frames.Numbers(Repository.File("tests/Faults/near-tied-times/data.csv"));
        double[] times = [.. rows.Select(row => row[5] - row[3])];
        var x = new double[rows.Length, 1];
        for (var row = 0; row < rows.Length; row++)
        {
            x[row, 0] = rows[row][0];
        }

        var data = new GroupedData(x, times, ["x1"]) { Events = [.. rows.Select(row => row[4] == 1)], KeptGroups = ["x1"] };
        var model = Vgpencr.Fit(data, new() { Family = ResponseFamily.Cox, Lambda = 1 }).Model!;

        Close.Absolute([0.628671708887], model.Coefficients, 1e-6);
        Close.Absolute(
            [0.666996415138, 0.475082280303, 0.293692044148], [.. Enumerable.Range(1, 3).Select(time => model.Survival([0], time))], 1e-6);
        Assert.Equal(15, times.Distinct().Count());
    }
}
