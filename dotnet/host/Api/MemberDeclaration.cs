using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Reprobot.Host.Api.Words;

namespace Reprobot.Host.Api;

/// <summary>Writes one member on one line, without its own attributes.</summary>
/// <param name="implemented">The interface member that it implements explicitly. That may be the member itself, for a stand-in.</param>
sealed class MemberDeclaration(Names names, ISymbol member, ISymbol? implemented)
{
    const string Throws = "{ throw null; }";

    bool IsExplicit => implemented is not null || Surface.IsExplicit(member);
    bool IsStandIn => ReferenceEquals(member, implemented);
    bool HasBody => names.Options.Compilable && (!member.IsAbstract || IsStandIn);
    string Qualifier =>
        implemented is not null ? $"{names.Base(implemented.ContainingType)}."
        : IsExplicit ? member.Name[..(member.Name.LastIndexOf('.') + 1)]
        : "";
    string OwnName => implemented?.Name ?? member.Name[(IsExplicit ? member.Name.LastIndexOf('.') + 1 : 0)..];
    string Name => Qualifier + Names.Identifier(OwnName);

    public static string Of(Names names, ISymbol member) =>
        new MemberDeclaration(names, member, Surface.IsExplicit(member) ? Surface.Implemented(member) : null).Write();

    public string Write()
    {
        if (member is IFieldSymbol { ContainingType.TypeKind: TypeKind.Enum } constant)
            return $"{Name}{(constant.HasConstantValue ? $" = {Constants.Number(constant.ConstantValue)}" : WrittenValue() is { } value ? $" = {value}" : "")},";
        if (
            member
            is IMethodSymbol { MethodKind: MethodKind.Destructor }
                or IMethodSymbol { Name: "Finalize", ContainingType.SpecialType: SpecialType.System_Object }
        )
            return $"~{Names.Identifier(member.ContainingType.Name)}(){(HasBody ? " { }" : ";")}";
        var rest = member switch
        {
            IMethodSymbol method => Method(method) + (HasBody ? $" {Throws}" : ";"),
            IPropertySymbol property => Property(property),
            IEventSymbol @event =>
                $"event {names.Type(@event.Type)} {Name}{(HasBody ? " { add { } remove { } }" : ";")}",
            IFieldSymbol field => Field(field),
            _ => throw new ArgumentException($"{member} is no member."),
        };
        var modifiers = IsExplicit
            ? Join(
                If(member.IsStatic, "static"),
                If(member.IsAbstract && !IsStandIn, "abstract"),
                If(Modifiers.IsReadOnly(member), "readonly")
            )
            : Modifiers.Of(member, names.Options);
        return Join(modifiers, If(names.SawPointer, "unsafe"), rest);
    }

    public static string Returned(Names names, RefKind kind, ITypeSymbol type) =>
        Join(
            kind switch
            {
                RefKind.Ref => "ref",
                RefKind.RefReadOnly => "ref readonly",
                _ => "",
            },
            names.Type(type)
        );

    string Method(IMethodSymbol method)
    {
        var parameters = $"({Parameters.List(names, method, defaults: !IsExplicit)})";
        if (method.MethodKind == MethodKind.Constructor)
        {
            // In a sketch, a method without a return type parses as a constructor.
            var name = (Surface.Syntax(method) as ConstructorDeclarationSyntax)?.Identifier.ValueText
                ?? method.ContainingType.Name;
            return Join(
                Names.Identifier(name) + parameters,
                HasBody ? Scaffolding.BaseCall(names, method.ContainingType) : ""
            );
        }
        var returned = Returned(names, method.RefKind, method.ReturnType);
        var kind = (implemented as IMethodSymbol ?? method).MethodKind;
        var isChecked = If(SyntaxFacts.IsCheckedOperator(OwnName), "checked");
        if (kind == MethodKind.Conversion)
            return Join(
                OwnName == WellKnownMemberNames.ImplicitConversionName ? "implicit" : "explicit",
                $"{Qualifier}operator",
                isChecked,
                returned + parameters
            );
        if (
            kind == MethodKind.UserDefinedOperator
            && SyntaxFacts.GetOperatorKind(OwnName) is not SyntaxKind.None and var token
        )
            return Join(returned, $"{Qualifier}operator", isChecked, SyntaxFacts.GetText(token) + parameters);
        var constraints =
            method.IsOverride || IsExplicit
                ? Parameters.InheritedConstraints(method)
                : Parameters.Constraints(names, method.TypeParameters);
        return Join(returned, Name + Parameters.TypeParameters(names, method.TypeParameters) + parameters, constraints);
    }

    string Property(IPropertySymbol property)
    {
        var name = property.IsIndexer
            ? $"{Qualifier}this[{Parameters.List(names, property, defaults: !IsExplicit)}]"
            : Name;
        var accessors = Join(
            Accessor(property.GetMethod, "get"),
            Accessor(property.SetMethod, property.SetMethod?.IsInitOnly == true ? "init" : "set")
        );
        return Join(Returned(names, property.RefKind, property.Type), name, "{", accessors, "}");
    }

    string Accessor(IMethodSymbol? accessor, string keyword)
    {
        if (
            accessor is null
            || !(
                IsExplicit
                || accessor.DeclaredAccessibility == member.DeclaredAccessibility
                || Surface.IsVisible(accessor)
            )
        )
            return "";
        var access = Modifiers.Access(accessor, names.Options);
        var attributes = Attributes.Of(names, accessor).Except(Attributes.Copied(names, member, accessor));
        return Join([
            .. attributes,
            If(!IsExplicit && access != Modifiers.Access(member, names.Options), access),
            If(Modifiers.IsReadOnly(accessor) && !Modifiers.IsReadOnly(member), "readonly"),
            HasBody ? $"{keyword} {Throws}" : $"{keyword};",
        ]);
    }

    string Field(IFieldSymbol field)
    {
        if (field is { IsFixedSizeBuffer: true, Type: IPointerTypeSymbol pointer })
            return $"unsafe fixed {names.Type(pointer.PointedAtType)} {Name}[{field.FixedSize}];";
        var value =
            !field.IsConst ? null
            : names.Options.Compilable && field.HasConstantValue ? Constants.Field(names, field)
            : WrittenValue() ?? (field.HasConstantValue ? Constants.Field(names, field) : null);
        return $"{Returned(names, field.RefKind, field.Type)} {Name}{If(value is { Length: > 0 }, $" = {value}")};";
    }

    string? WrittenValue() =>
        Surface.Syntax(member)?.ChildNodes().OfType<EqualsValueClauseSyntax>().FirstOrDefault()?.Value
            is { IsMissing: false } value
            ? value.NormalizeWhitespace().ToString()
            : null;
}
