namespace SoftSensor;

/// <summary>A file, a setting or an argument cannot be used. The message names the cause and what to do about it.</summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>Creates the exception from a message written for the user.</summary>
    public InvalidInputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
