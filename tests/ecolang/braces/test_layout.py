import re

import pytest

from ecolang.core.source import Source
from ecolang.languages import language_of
from tests.support.braces import ECOMOD, EXAMPLES, TBSL


def formatted(text, name):
    result = language_of(name).format(Source(name, text))
    if result is not None:
        assert language_of(name).format(Source(name, result)) == result
        assert "".join(result.split()) == "".join(text.split())
    return result


def test_ecomod():
    text = """

System S
{
Object A{Qualities:int n=-1;float f;
States:life=young,"old";
Transitions:
life{
young:if(n>=2)goto old;
// Never again.
old:
onEntry(){remove();}
}



Action F(int a,bool b)
{

for(int i=0;i<a;i++)n+=- -i;
if(!b){n--;n=n- 1;
}
else
if(b)
n=Habitat[0].n++*2;
else{
// Nothing yet.
}}}}
void main(){}// The end.
"""
    assert formatted(text, ECOMOD) == (
        """\
System S {
  Object A {
    Qualities:
      int n = -1;
      float f;
    States:
      life = young, "old";
    Transitions:
      life {
        young: if (n >= 2) goto old;
        // Never again.
        old:
          onEntry() { remove(); }
      }

    Action F(int a, bool b) {
      for (int i = 0; i < a; i++) n += - -i;
      if (!b) {
        n--;
        n = n - 1;
      } else if (b)
        n = Habitat[0].n++ * 2;
      else {
        // Nothing yet.
      }
    }
  }
}
void main() {}  // The end.
"""
    )


def test_tbsl():
    text = """Init a(("n",1),
("s","x"));List l;
Func F(x,y)
{
/* Two
   lines. */
l . Append( x );
}
If(a -> n>Turns-1)then
Attribute (a,("n",-a->n));

Else
Turns 2;
While(0){Turns;}"""
    assert formatted(text, TBSL) == (
        """\
Init a (("n", 1),
    ("s", "x"));
List l;
Func F (x, y) {
  /* Two
   lines. */
  l.Append(x);
}
If (a->n > Turns - 1) then
  Attribute(a, ("n", -a->n));
Else
  Turns 2;
While (0) { Turns; }
"""
    )


def test_a_comment_never_swallows_code():
    text = "void main() // a\n{ // b\nif (true) // c\nprint(1, // d\n2); // e\nelse // f\n{}\n}"
    lines = formatted(text, ECOMOD).splitlines()
    assert [line[-4:] for line in lines if "//" in line] == [f"// {it}" for it in "abcdef"]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_the_examples_come_back_from_any_indentation(example, newline):
    text = example.read_text(encoding="utf-8")
    rumpled = re.sub(r"(?m)^(  )+(?! )", "\t", text).replace("\n", newline)
    assert formatted(rumpled, example.name) == text.replace("\n", newline)


def test_syntax_errors_stop_it_and_other_problems_do_not():
    assert formatted("Print(1", TBSL) is None
    assert formatted("Print( “nobody”+nobody );", TBSL) == "Print(“nobody” + nobody);\n"
    assert formatted(" \n", TBSL) == ""
