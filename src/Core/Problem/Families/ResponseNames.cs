namespace VgpencrCluster.Core.Problem.Families;

/// <summary>How messages name a user's response, and the refusals that several families share.</summary>
/// <param name="Response">All of it, such as Surv(time, died).</param>
/// <param name="Value">Its measurement, class, count or time.</param>
/// <param name="Locate">Says where a row is.</param>
/// <param name="IfMissing">What to do about a value that stands for a missing one.</param>
/// <param name="NoEvent">For times, says that no row has the event.</param>
internal sealed record ResponseNames(string Response, string Value, Func<int, string> Locate, Sentence IfMissing, string NoEvent)
{
    public void RefuseAny(double[] values, Predicate<double> isWrong, string rule)
    {
        if (Array.FindIndex(values, isWrong) is >= 0 and var row)
        {
            throw new InputException(Code.BadResponse,
                $"{Locate(row)}: {Value} is {values[row]}, but {rule}. Correct it, or if it stands for a missing value, {IfMissing}.");
        }
    }

    public void RefuseConstant(double[] values)
    {
        if (!values.AsSpan().ContainsAnyExcept(values[0]))
        {
            throw new InputException(Code.NothingToFit,
                $"The response {Response} is constant over all {values.Length:N0} rows in use, so there is nothing to predict.");
        }
    }
}
