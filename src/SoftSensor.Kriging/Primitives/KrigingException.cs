namespace SoftSensor.Kriging;

/// <summary>The data and the model do not make a kriging system that can be solved. The message names the cause.</summary>
public sealed class KrigingException : Exception
{
    /// <summary>Creates the exception from a message written for the user.</summary>
    public KrigingException(string message)
        : base(message)
    {
    }

    /// <summary>The message is made even if it is not needed, so this is not for loops or predictions.</summary>
    internal static void ThrowIf(bool isWrong, string message)
    {
        if (isWrong)
        {
            throw new KrigingException(message);
        }
    }
}
