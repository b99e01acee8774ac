"""The words of which headers are made, by the idea that each stands for.

Words are in lower case, with no accents. One that ends in `*` stands for all that start so. A word listed under several
ideas is tried as each, in this order. Long words are also known by their first four letters or more.
"""

__all__ = ["ELEMENTS", "FILLERS", "IDEAS", "IMPLIED", "QUANTITIES", "REMARKS", "RESULTS"]

QUANTITIES = {
    "length": "lunghezz* lung lun len length sviluppo svil estesa estensione distanz* dist distance l lg metri "
    "interasse",
    "diameter": "diametr* diam dia diameter d ø φ ⌀ fi phi calibro",
    "bore": "bore di luce",
    "nominal_size": "dn dnom de od size misura formato dimension*",
    "material": "material* mat mater",
    "series": "sdr serie sn rigidita",
    "wall": "spessor* spess sp wall thickness",
    "roughness": "scabrezz* scab scabr rugosita roughness epsilon eps ε",
    "strickler": "strickler gauckler ks kgs gs",
    "manning": "manning",
    "slope": "pendenz* pend slope gradient livelletta i j",
    "flow": "portat* port flow flowrate q consum* preliev* domanda fabbisogn* demand load caric* erogazione deflusso "
    "cons",
    "level": "quot* qta qt q z zeta elev elevation level livello altitudine altimetri* altezza h",
    "rise": "dislivell* salto fall rise",
    "depth": "profondit* prof depth",
    "pressure": "pression* press pres pressure p mop",
    "power": "potenz* potenzialita pot power p pn",
    "head": "prevalenz* preval head h",
    "users": "utenz* utent* ut uten users user pdr contator* misurator* client* customer* consumer* famigli* fam "
    "allogg* appartament* abitazion* households dwellings ui uia",
    "people": "abitant* abit ab resident* res popolazion* pop person* inhabitants population people",
    "equivalent_people": "ae abeq",
    "state": "stato status state",
    "shape": "forma sezione sez shape section",
    "type": "tipo tipologi* tip type kind categoria funzione",
    "price": "prezz* costo price cost",
    "efficiency": "rendiment* rend efficienza efficiency eff eta η",
    "hours": "ore hours h",
    "poles": "poli poles",
    "stages": "stadi stages giranti",
    "class": "classe class cl ie",
    "count": "quantita qta qty quantity pezzi unita units",
    "speed": "giri rpm speed",
    "coefficient": "coefficient* coeff coef k ζ",
    "x": "x est e east easting",
    "y": "y nord north northing",
}
RESULTS = {
    "velocity": "velocit* vel velocity v",
    "loss": "perdit* loss losses cadut* cadente drop dp δp δh dh delta headloss",
    "fill": "riempiment* riemp fill grado tirant* hd yd",
    "outcome": "esito verific* verif check ok reynolds re froude tensione tau lambda λ raggio perimetro bagnat* "
    "ricopriment* copertura cover scavo",
}
REMARKS = {
    "remark": "istat npsh* note nota notes annotazion* osservazion* comment* remarks descrizion* descr desc "
    "description foto link layer fonte source rilievo rilevatore operatore gestore proprieta* owner lotto stralcio "
    "tavola foglio mappale particella conservazione cons specie pn pavimentazione sede marca modello costruttore "
    "matricola produttore brand model ubicazione indirizzo address civico comune localita frazione zona reparto "
    "servizio location lat lon latitudine longitudine",
    "key": "fid gid oid objectid ogc uuid guid globalid pk wkt geom geometry geometria riga row handle blockname",
    "year": "anno year data date eta",
}
ELEMENTS = {
    "node": "nodo nodi nod nd node nodes pozzett* pozz pz poz camerett* picchett* vertic* punto punti manhole mh "
    "junction point estremo p n cam",
    "link": "ramo rami tratt* tronc* condott* cond collettor* sewer speco asta lato arco linea reach link segment* "
    "conduit line",
    "tube": "tubo tubi tubazion* tub pipe",
    "regulator": "riduttor* gruppo grf gri regulator",
    "connection": "allacci* derivazion* connection*",
    "pump": "pomp* elettropomp* pump* macchina p",
    "motor": "motor* mot",
}
_QUALIFIERS = {
    "name": "id cod codice code nome name sigla n nr no num numero number etichetta label tag identificativo "
    "denominazione ref rif ident pos item",
    "start": "monte mon inizial* inizio iniz ini init in da dal from start begin partenza origine orig upstream us up "
    "ingresso entrata inlet primo 1 i m",
    "end": "valle val final* fine fin fi estremita a al to end arrivo arr destinazione dest downstream ds dn down "
    "uscita out outlet secondo 2 b f j v usc",
    "inner": "intern* int inner internal inside netto utile idraulico i",
    "outer": "estern* est ext outer external outside e",
    "nominal": "nominal* nom commercial* rated targa",
    "partial": "parzial* parz propri* dirett* own partial local* localizzat*",
    "running": "progressiv* progr prog cumulat* cum chainage cumulative",
    "total": "total* tot complessiv* somma sum",
    "equivalent": "equivalent* equiv eq virtual*",
    "future": "futur* previst* insediabil* incremento espansione",
    "present": "attual* esistent* current existing vecchi* old",
    "new": "nuov* new sostitutiv* propost* replacement",
    "ground": "terreno terr ter suolo campagna pc chiusin* chius stradal* ground rim surface dtm",
    "invert": "scorriment* scorr scor sc fondo invert inv ft",
    "supply": "fissat* fiss* imp impost* assegnat* consegna alimentazion* alim immission* fornitura cabina remi "
    "sorgente taratura esercizio nota fixed supply set source delivery cab",
    "industrial": "industrial* ind tecnologic* produttiv* artigianal* commercial* special* concentrat* puntual* "
    "aggiuntiv* extra grandi attivita non central* caldai* industry",
    "spread": "distribuit* specific* unitari* distributed",
    "each": "per pro capite ciascun* each",
    "thermal": "termic* installat* focolare heat thermal",
    "most": "max massim* punta picco peak maximum",
    "least": "min minim* minimum",
    "mean": "medi* mean average",
    "absolute": "assolut* ass abs absolute bara mbara",
    "limit": "limite ammess* ammissibil* limit allowed",
    "computed": "calcolat* calc calcolo precedent* prec risultant* risultat* simulat* residu* computed calculated "
    "result*",
    "measured": "misurat* assorbit* rilevat* measured",
    "required": "richiest* necessari* required",
    "yearly": "annu* anno year yearly annual",
    "daily": "giorn* day daily",
    "street": "via vie strada street road",
    "rain": "pioggia piogge pluvial* meteoric* bianc* rain storm",
    "foul": "ner* reflu* fecal* foul",
}
_FILLERS = """
    di del dell della dei delle d of the in nel nella sul sulla al alla e con lungo along rete gas metano fognatura
    fognaria fognario serviti servite servita allacciati allacciate collegati collegate gravanti gravante afferenti
    domestiche domestici domestic civili residenziali residential attivi attive served connected relativa rel il la le
    progetto design orario oraria slm s l m msl asl coord coordinata piano funzionamento funz lavoro operating running
    duty posa costruzione manufacture installazione immobiliari abitative idraulica parete valore reale effettiva
    planimetrica geodetica asse utm gb route differential differenziale geom geometrica allacciata servito
    insediati insediata marcia dom civ
"""
FILLERS = frozenset(_FILLERS.split())
"""Words that change nothing, where no other reading of them fits."""

IDEAS = [QUANTITIES, RESULTS, _QUALIFIERS, ELEMENTS, REMARKS]
IMPLIED = {"kW": "power", "Sm³/h": "flow", "l/s": "flow", "mbar": "pressure", "h/anno": "hours yearly"}
"""The ideas that a unit of each kind adds to a header that names no quantity."""
