using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace SoftSensor.Cli.Web;

/// <summary>What the tool's pages share: the server, and how their files and data are sent.</summary>
internal static class Pages
{
    private const int MaxConnections = 256;

    // The live page names each sensor and its asset in one query, and there may be hundreds.
    private const int MaxRequestLineBytes = 256 << 10;

    // The browser itself then refuses outside requests, and any script that a name might smuggle in.
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'";

    /// <summary>The empty builder reads no ASPNETCORE_ variable or appsettings.json, so nothing else can widen the binding.</summary>
    public static WebApplicationBuilder CreateServer(IPEndPoint endpoint)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(endpoint);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = MaxConnections;
            kestrel.Limits.MaxRequestLineSize = MaxRequestLineBytes;
            kestrel.Limits.MaxRequestBodySize = 0;
        });
        builder.Services.AddRoutingCore();
        return builder;
    }

    /// <summary>Serves a page at the root, and its files under its folder's name.</summary>
    public static void MapPage(this IEndpointRouteBuilder endpoints, string folder)
    {
        endpoints.MapRead("/", context => SendFile(context, folder, "index.html"));
        endpoints.MapRead($"/{folder}/{{file}}", context => SendFile(context, folder, (string)context.Request.RouteValues["file"]!));
    }

    /// <summary>Serves JSON that depends on the query, or no content where that is null.</summary>
    public static void MapData(this IEndpointRouteBuilder endpoints, string route, Func<IQueryCollection, byte[]?> data) =>
        endpoints.MapRead(route, context => Send(context, "application/json", data(context.Request.Query)));

    private static void MapRead(this IEndpointRouteBuilder endpoints, string route, RequestDelegate handler) =>
        endpoints.MapMethods(route, [HttpMethods.Get, HttpMethods.Head], handler);

    private static Task SendFile(HttpContext context, string folder, string name)
    {
        using Stream? file = typeof(Pages).Assembly.GetManifestResourceStream($"{folder}/{name}")
            ?? typeof(Pages).Assembly.GetManifestResourceStream($"common/{name}");
        if (file is null)
        {
            context.Response.StatusCode = StatusCodes.Status404NotFound;
            return Task.CompletedTask;
        }

        var content = new byte[file.Length];
        file.ReadExactly(content);
        string type =
            Path.GetExtension(name) switch { ".html" => "text/html", ".css" => "text/css", ".js" => "text/javascript", _ => "text/plain" };
        return Send(context, type, content);
    }

    private static Task Send(HttpContext context, string type, byte[]? content)
    {
        HttpResponse response = context.Response;
        (response.Headers.ContentSecurityPolicy, response.Headers.XContentTypeOptions) = (Policy, "nosniff");
        response.Headers.CacheControl = "no-store";
        if (content is null)
        {
            response.StatusCode = StatusCodes.Status204NoContent;
            return Task.CompletedTask;
        }

        (response.ContentType, response.ContentLength) = ($"{type}; charset=utf-8", content.Length);
        return response.Body.WriteAsync(content, context.RequestAborted).AsTask();
    }
}
