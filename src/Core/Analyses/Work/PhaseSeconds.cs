namespace VgpencrCluster.Core.Analyses.Work;

/// <summary>The time that a unit spent on the training set's moments, the posterior, the path, and scoring held-out rows.</summary>
internal readonly record struct PhaseSeconds(double Moments, double Posterior, double Path, double Scoring)
{
    public double Total => Moments + Posterior + Path + Scoring;
}
