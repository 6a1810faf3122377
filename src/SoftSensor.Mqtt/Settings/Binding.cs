namespace SoftSensor.Mqtt.Settings;

/// <summary>
/// Lets a setting be declared once, without reflection: its property's initializer asks <see cref="Section"/> for the value, and
/// states its limits and default there. Only the service's own copy is built with a section, so a user's options start as null.
/// </summary>
/// <typeparam name="TOptions">The public options that stand for the section in code.</typeparam>
internal static class Binding<TOptions>
    where TOptions : class
{
    /// <summary>The section that this thread is reading, if any. An initializer can be given no argument.</summary>
    [field: ThreadStatic]
    public static SettingsReader? Section { get; private set; }

    /// <summary>The user's options for that section, if there are any.</summary>
    [field: ThreadStatic]
    public static TOptions? InCode { get; private set; }

    /// <summary>Builds the checked copy of a section, which shares nothing that a user can change.</summary>
    public static T Bind<T>(SettingsReader section, TOptions? inCode, Func<T> create)
    {
        (Section, InCode) = (section, inCode);
        try
        {
            return create();
        }
        finally
        {
            (Section, InCode) = (null, null);
        }
    }
}
