using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core;

// 300 rows, and 8 columns in 5 groups. Only age and diet bear on y.
string[] groups = ["age", "diet", "sleep", "diet", "income", "sleep", "region", "region"];
var normal = new Normal(0, 1, new Random(1));
var x = Matrix<double>.Build.Random(300, groups.Length, normal);
var y = x.EnumerateRows().Select(row => row[0] + (2 * row[1]) - row[3] + normal.Sample());

var data = new GroupedData(x, y, groups) { KeptGroups = ["age"] };
var options = new CrossValidationOptions { Repeats = 5, Rule = SelectionRule.OneStandardError };
using var timeout = new CancellationTokenSource(TimeSpan.FromMinutes(1));
var result = Vgpencr.CrossValidate(data, options, progress: null, timeout.Token);

foreach (var group in result.Model.SelectedGroups)
{
    Console.WriteLine($"{group} is selected in {100 * result.Frequencies[group]:F0}% of the fits");
}

Console.WriteLine($"error: {result.RepeatErrors.Average():F2}");
Console.WriteLine($"prediction: {result.Model.Predict([1, 1, 0, 0, 0, 0, 0, 0]):F1}");
