using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>Reads an index's members, as spells or as a list for each date.</summary>
internal static class MembershipFile
{
    /// <param name="path">The file.</param>
    /// <param name="priceDates">Tell which day follows which.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="findings">Takes the problems.</param>
    public static Membership Read(string path, DateOnly[] priceDates, ReadingOptions options, Findings findings)
    {
        var table = TableFile.Read(
            Unpacking.One(path), [MemberSpells.Schema], options, findings,
                preview => preview.Find(MemberSpells.Schema) ?? MemberLists.Recognise(preview));
        return table.Has(MemberSpells.From) ? MemberSpells.Of(table, priceDates, findings) : MemberLists.Of(table, options, findings);
    }
}
