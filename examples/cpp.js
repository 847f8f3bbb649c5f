// Uses tinyxml2 through its C++ classes. On Debian: apt install libtinyxml2-dev, and then node examples/cpp.js
import { load, registry } from 'ferrule';
import { loadCpp } from 'ferrule/cpp';

const types = registry(`
  @tinyxml2::Whitespace = e:int { PRESERVE_WHITESPACE, COLLAPSE_WHITESPACE };
  @tinyxml2::XMLError = e:int { XML_SUCCESS };
`);
const lib = loadCpp('tinyxml2', { types });

// The declarations are as in tinyxml2.h.
lib.class('tinyxml2::XMLNode', {
  methods: [
    'const XMLElement* FirstChildElement( const char* name = 0 ) const;',
    'const XMLElement* NextSiblingElement( const char* name = 0 ) const;',
    'XMLNode* InsertEndChild( XMLNode* addThis );',
  ],
});

lib.class('tinyxml2::XMLElement', {
  bases: ['XMLNode'],
  methods: [
    'const char* GetText() const;',
    'int IntAttribute(const char* name, int defaultValue = 0) const;',
    'void SetText( const char* inText );',
    'void SetText( int value );',
    'XMLElement* InsertNewChildElement(const char* name);',
  ],
});

// A size may be more than `sizeof`, which leaves room for another version of the library.
const XMLDocument = lib.class('tinyxml2::XMLDocument', {
  size: 2048,
  bases: ['XMLNode'],
  constructors: ['XMLDocument( bool processEntities = true, Whitespace whitespaceMode = PRESERVE_WHITESPACE );'],
  methods: [
    'XMLError Parse( const char* xml, size_t nBytes=static_cast<size_t>(-1) );',
    'virtual bool Accept( XMLVisitor* visitor ) const;',
    'const char* ErrorName() const;',
  ],
});

// This destructor is inline, so it has no symbol. It is the first virtual function that the class declares.
lib.class('tinyxml2::XMLVisitor', { destructor: { declaration: 'virtual ~XMLVisitor() {}', slot: 0 } });
const XMLPrinter = lib.class('tinyxml2::XMLPrinter', {
  size: 1024,
  bases: ['XMLVisitor'],
  constructors: ['XMLPrinter( FILE* file=0, bool compact = false, int depth = 0 );'],
});

const document = new XMLDocument();
document.Parse('<shelf><book year="1965">Dune</book><book year="1961">Solaris</book></shelf>');

// Elements are borrowed from the document, and keep it alive.
const shelf = document.FirstChildElement('shelf');
for (let book = shelf.FirstChildElement(); book !== null; book = book.NextSiblingElement()) {
  console.log(`${book.GetText()} (${book.IntAttribute('year')})`);
}

// The argument chooses the overload.
shelf.InsertNewChildElement('book').SetText('Ubik');
shelf.InsertNewChildElement('count').SetText(3);

// A printer is a visitor, and this one writes to C's stdout.
const libc = load('c');
document.Accept(new XMLPrinter(libc.variable('stdout', '*void').value, true));
libc.func('int puts(const char *)')('');
libc.func('int fflush(void *)')(null);

const broken = new XMLDocument();
await broken.Parse.async(broken, '<a><b></a>');
console.log(broken.ErrorName());

// `using document = ...` would do this at the end of the block.
document[Symbol.dispose]();
try {
  shelf.GetText();
} catch (error) {
  console.log(error.message);
}
