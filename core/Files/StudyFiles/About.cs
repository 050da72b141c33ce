using Portfolio.Core.Settings;
using Portfolio.Core.Studies;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>Whose a study is, and why it is run. Null is what is not given.</summary>
internal sealed record About(string? Owner = null, string? Description = null, string[]? Tags = null, Priority? Priority = null)
{
    private const int LongestDescription = 4000;
    private const int MostTags = 50;

    /// <summary>For an owner, a tag or a project.</summary>
    public static string NameFrom(string key, string text) => text.Trim() is { Length: > 0 and <= InputLimits.IdLength } name
        ? name
        : throw new InputException($"{key} must have from 1 to {InputLimits.IdLength} characters.");

    public About WithOwner(string owner) => this with { Owner = NameFrom("owner", owner) };

    public About WithDescription(string text) => text.Length <= LongestDescription
        ? this with { Description = text }
        : throw new InputException($"description may have {LongestDescription:N0} characters at most.");

    public About WithTags(IEnumerable<string> tags) =>
        tags.Select(tag => NameFrom("a tag", tag)).Distinct().ToArray() is { Length: <= MostTags } own
            ? this with { Tags = own }
            : throw new InputException($"a study may have {MostTags} tags at most.");

    public About WithPriority(string text) => this with { Priority = Choices.Parse<Priority>("priority", text) };
}
