using Microsoft.Extensions.Logging;
using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>Passes on the first few of each event in a minute, made safe to print, and later says how many it held back.</summary>
internal sealed class RateLimitedLogger(ILogger inner, TimeProvider clock) : ILogger
{
    public const int Allowance = 5;
    public static readonly TimeSpan Period = TimeSpan.FromMinutes(1);

    private readonly Dictionary<int, Window> windows = [];

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => inner.BeginScope(state);

    public bool IsEnabled(LogLevel logLevel) => inner.IsEnabled(logLevel);

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        lock (windows)
        {
            if (!windows.TryGetValue(eventId.Id, out Window window) || clock.GetElapsedTime(window.Opened) >= Period)
            {
                Summarise(window);
                window = new Window(eventId, logLevel, clock.GetTimestamp(), Count: 0);
            }

            windows[eventId.Id] = window with { Count = window.Count + 1 };
            if (window.Count < Allowance)
            {
                inner.Log(logLevel, eventId, state, exception, (values, error) => LogText.Escape(formatter(values, error)));
            }
        }
    }

    /// <summary>Reports what was held back in the minutes that have ended, or in all of them.</summary>
    public void Flush(bool all)
    {
        lock (windows)
        {
            foreach ((int id, Window window) in windows)
            {
                if (all || clock.GetElapsedTime(window.Opened) >= Period)
                {
                    windows.Remove(id);
                    Summarise(window);
                }
            }
        }
    }

    private void Summarise(Window window)
    {
        if (window.Count > Allowance)
        {
            inner.Suppressed(window.Level, window.Count - Allowance, window.Event.Name);
        }
    }

    private readonly record struct Window(EventId Event, LogLevel Level, long Opened, long Count);
}
