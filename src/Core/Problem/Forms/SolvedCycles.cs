using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Problem.Forms;

/// <summary>
/// The first cycles that were solved on one quadratic. The fit on a working set starts with the very cycles that the last round of
/// screening ran, and each would cost the cube of the columns again.
/// </summary>
internal sealed class SolvedCycles
{
    /// <summary>Screening runs no more.</summary>
    private const int Most = 10;

    private readonly List<Cycle> _cycles = [];

    /// <summary>A system that gives the same numbers as the form's own.</summary>
    public RidgeSystem NewSystem(QuadraticForm form, Workspace workspace) => new RecallingSystem(_cycles, form, workspace);

    private sealed record Cycle(double[] Precisions, double[] Mean, double Residual, double LogDeterminant)
    {
        public double[]? InverseDiagonal { get; set; }
    }

    private sealed class RecallingSystem(List<Cycle> cycles, QuadraticForm form, Workspace workspace) : RidgeSystem(form, workspace)
    {
        private readonly RidgeSystem _own = form.NewRidgeSystem(workspace);
        private Cycle? _last;
        private bool _isOnlyRecalled;

        private RidgeSystem Solved
        {
            get
            {
                if (_isOnlyRecalled)
                {
                    _own.Solve(_last!.Precisions);
                    _isOnlyRecalled = false;
                }

                return _own;
            }
        }

        public override double Solve(double[] precisions)
        {
            foreach (var cycle in cycles)
            {
                if (cycle.Precisions.AsSpan().SequenceEqual(precisions))
                {
                    cycle.Mean.CopyTo(Mean, 0);
                    (_last, _isOnlyRecalled, Residual) = (cycle, true, cycle.Residual);
                    return cycle.LogDeterminant;
                }
            }

            var logDeterminant = _own.Solve(precisions);
            Follow();
            if (cycles.Count < Most)
            {
                cycles.Add(_last = new Cycle([.. precisions], [.. Mean], Residual, logDeterminant));
            }

            return logDeterminant;
        }

        public override void SolveForVariances(double[] variances)
        {
            _own.SolveForVariances(variances);
            Follow();
        }

        public override void InverseDiagonal(double[] diagonal)
        {
            if (_last?.InverseDiagonal is { } known)
            {
                known.CopyTo(diagonal, 0);
                return;
            }

            Solved.InverseDiagonal(diagonal);
            _last?.InverseDiagonal = [.. diagonal];
        }

        public override double InverseForm(double[] vector) => Solved.InverseForm(vector);

        public override void AddInverse(double factor, DenseMatrix sum) => Solved.AddInverse(factor, sum);

        public override void DrawDeviation(Variates variates, double[] deviation) => Solved.DrawDeviation(variates, deviation);

        private void Follow()
        {
            _own.Mean.CopyTo(Mean, 0);
            (_last, _isOnlyRecalled, Residual) = (null, false, _own.Residual);
        }
    }
}
