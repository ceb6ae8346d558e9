using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Folders;

namespace SimGrid.Grains.Monitoring;

/// <summary>Exports each signal by OTLP if the standard variables give it an endpoint. Otherwise it loads nothing.</summary>
internal sealed partial class Telemetry : IDisposable
{
    private readonly Meter _meter = new(Spans.Name);
    private readonly IDisposable? _sdk;
    private readonly ILoggerFactory? _logs;

    public Telemetry(ComputePool pool)
    {
        if (Wants("TRACES") || Wants("METRICS") || Wants("LOGS"))
        {
            _meter.CreateObservableGauge("simgrid.threads", () => pool.Threads, "{thread}", "Threads for fits.");
            _meter.CreateObservableGauge("simgrid.threads.busy", () => pool.Busy, "{thread}", "Those at work.");
            (_sdk, _logs) = Start();
        }
    }

    public void Log(string message)
    {
        if (_logs?.CreateLogger(Spans.Name) is { } logger)
        {
            Write(logger, message);
        }
    }

    /// <summary>Sends the warnings of a silo to the same place.</summary>
    public void TakeLogs(IServiceCollection services)
    {
        if (_logs is not null)
        {
            services.AddSingleton(_logs);
        }
    }

    public void Dispose()
    {
        _sdk?.Dispose();
        _meter.Dispose();
    }

    private static bool Wants(string signal) =>
        !"true".Equals(Variable("OTEL_SDK_DISABLED"), StringComparison.OrdinalIgnoreCase)
        && Variable($"OTEL_{signal}_EXPORTER") != "none"
        && (Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT") ?? Variable("OTEL_EXPORTER_OTLP_ENDPOINT")) is not null;

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static (IDisposable Sdk, ILoggerFactory? Logs) Start()
    {
        var sdk = OpenTelemetrySdk.Create(builder =>
        {
            builder.Services.AddLogging(
                logging => logging.SetMinimumLevel(LogLevel.Warning).AddFilter(Spans.Name, LogLevel.Information));
            builder.ConfigureResource(Describe);
            builder.WithTracing(tracing => tracing.AddSource(Wants("TRACES") ? [Spans.Name] : []));
            builder.WithMetrics(metrics => metrics.AddMeter(Spans.Name, "System.Runtime"));
            builder.WithLogging(null, options => options.IncludeFormattedMessage = true);
            builder.UseOtlpExporter();
            if (!Wants("METRICS"))
            {
                // A provider with nothing to say still sends an empty request when it ends.
                builder.Services.RemoveAll<MeterProvider>();
            }
        });
        return (sdk, Wants("LOGS") ? sdk.GetLoggerFactory() : null);
    }

    private static void Describe(ResourceBuilder resource)
    {
        resource.AddService(Silos.ServiceId, serviceVersion: Machine.ThisBuild);
        resource.AddAttributes([new("host.name", Machine.This.Name)]);
        resource.AddEnvironmentVariableDetector();
    }

    [LoggerMessage(LogLevel.Information, "{Message}")]
    private static partial void Write(ILogger logger, string message);
}
