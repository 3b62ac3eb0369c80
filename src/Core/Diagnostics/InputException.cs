namespace VgpencrCluster.Core;

/// <summary>The data or an option cannot be used. The message names the cause and, where it can, the remedy.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception with a message that is meant for the user.</summary>
    public InputException(string message)
        : base(message)
    {
    }

    /// <summary>Creates the exception with a message that is meant for the user, and the failure behind it.</summary>
    public InputException(string message, Exception innerException)
        : base(message, innerException)
    {
    }
}
