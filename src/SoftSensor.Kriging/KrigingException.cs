namespace SoftSensor.Kriging;

/// <summary>The data and the model do not make a kriging system that can be solved. The message names the cause.</summary>
public sealed class KrigingException : Exception
{
    /// <summary>Creates the exception from a message written for the user.</summary>
    public KrigingException(string message)
        : base(message)
    {
    }
}
