namespace VgpencrCluster.Core;

/// <summary>The data or an option cannot be used. The message names the cause and, where it can, the remedy.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception with a message that is meant for the user.</summary>
    public InputException(string message)
        : this(Code.BadInput, message)
    {
    }

    /// <summary>Creates the exception with a message that is meant for the user, and the failure behind it.</summary>
    public InputException(string message, Exception innerException)
        : this(Code.BadInput, message, innerException)
    {
    }

    internal InputException(Sentence text, Exception? cause = null)
        : this(Code.BadInput, text, cause)
    {
    }

    internal InputException(Code code, Sentence text, Exception? cause = null)
        : base(text.ToString(), cause) => Diagnostic = new(code, text);

    internal Diagnostic Diagnostic { get; }
}
