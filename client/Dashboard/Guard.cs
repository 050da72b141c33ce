using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Portfolio.Core;

namespace Portfolio.Client.Dashboard;

/// <summary>What every request must pass: its host, its token and its method.</summary>
internal sealed class Guard(Exposure exposure)
{
    private const string Cookie = "portfolio-dashboard";

    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; frame-src 'self'; "
        + "img-src data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    private const int LongestSignIn = 4096;

    private readonly HashSet<string> _names = new(NamesOf(exposure), StringComparer.OrdinalIgnoreCase);

    // A browser keeps this, and never the token itself.
    private readonly string _pass = Convert.ToHexString(HMACSHA256.HashData(Encoding.UTF8.GetBytes(exposure.Token ?? ""), "cookie"u8));

    public Task Admit(HttpContext context, RequestDelegate next)
    {
        var (request, response) = (context.Request, context.Response);
        response.Headers.ContentSecurityPolicy = Policy;
        (response.Headers.XContentTypeOptions, response.Headers.CacheControl) = ("nosniff", "no-store");
        (response.Headers["Referrer-Policy"], response.Headers["Cross-Origin-Resource-Policy"]) = ("no-referrer", "same-origin");
        if (!IsOwnHost(context))
        {
            var message = $"{Text.Quote(request.Host.Host)} is not a name of this dashboard. If it should be, start it with --host.";
            return response.Refuse(StatusCodes.Status400BadRequest, message);
        }

        var isOfApi = request.Path.StartsWithSegments("/api");
        if (HttpMethods.IsPost(request.Method) && exposure.Token is not null && request.HasFormContentType && !isOfApi)
        {
            return SignIn(context);
        }

        if (!HasToken(request) && request.Path != "/assets/dashboard.css")
        {
            return Challenge(context, isOfApi);
        }

        if (!HttpMethods.IsGet(request.Method))
        {
            response.Headers.Allow = HttpMethods.Get;
            return response.Refuse(StatusCodes.Status405MethodNotAllowed, "The dashboard only reads.");
        }

        // Another site could not read the answer, but could have reports made.
        var isFromAnotherSite = request.Headers["Sec-Fetch-Site"] == "cross-site" && request.Headers["Sec-Fetch-Dest"] != "document";
        return isFromAnotherSite ? response.Refuse(StatusCodes.Status403Forbidden, "Other sites may only link here.") : next(context);
    }

    private static IEnumerable<string> NamesOf(Exposure exposure) =>
        ["localhost", .. exposure.Hosts, .. IPAddress.IsLoopback(exposure.Address) ? [] : new[] { Dns.GetHostName() }];

    private static bool Matches(string? given, string wanted) => CryptographicOperations.FixedTimeEquals(
        SHA256.HashData(Encoding.UTF8.GetBytes(given ?? "")), SHA256.HashData(Encoding.UTF8.GetBytes(wanted)));

    private static Task Challenge(HttpContext context, bool isOfApi)
    {
        context.Response.StatusCode = StatusCodes.Status401Unauthorized;
        context.Response.Headers.WWWAuthenticate = "Bearer";
        return isOfApi
            ? context.Response.Refuse(StatusCodes.Status401Unauthorized, "Give the dashboard's token, as 'Authorization: Bearer TOKEN'.")
            : Assets.Send(context, Assets.SignIn);
    }

    // A page elsewhere can point a name of its own at this address, and would then be allowed to read it.
    private bool IsOwnHost(HttpContext context)
    {
        var (host, own) = (context.Request.Host.Host, context.Connection.LocalIpAddress);
        if (_names.Contains(host))
        {
            return true;
        }

        own = own?.IsIPv4MappedToIPv6 == true ? own.MapToIPv4() : own;
        return IPAddress.TryParse(host, out var address) && (IPAddress.IsLoopback(address) || address.Equals(own));
    }

    private bool HasToken(HttpRequest request) => exposure.Token is not { } token
        || Matches(request.Cookies[Cookie], _pass)
        || Matches(request.Headers.Authorization, $"Bearer {token}");

    // The form is posted to the address that was asked for, so a shared link leads to its view.
    private async Task SignIn(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = LongestSignIn;
        var address = $"/{request.Path.ToUriComponent().TrimStart('/')}{request.QueryString}";
        var isRight = Matches((await request.ReadFormAsync())["token"].ToString().Trim(), exposure.Token!);
        if (isRight)
        {
            var options = new CookieOptions
            {
                HttpOnly = true,
                Secure = request.IsHttps,
                SameSite = SameSiteMode.Lax,
                MaxAge = TimeSpan.FromDays(90),
            };
            response.Cookies.Append(Cookie, _pass, options);
        }

        (response.StatusCode, response.Headers.Location) = (StatusCodes.Status303SeeOther, address + (isRight ? "#" : "#wrong"));
    }
}
