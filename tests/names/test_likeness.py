"""Pairs of names, each with the way in which they differ. All are looked for in one store."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sudocad_rdf import Catalogue
from sudocad_rdf.catalogue.phonetic_index import sought_keys, spoken_keys
from sudocad_rdf.matching.evidence.names import NameSearch, compare, typed
from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.likeness import FORMS, likeness
from sudocad_rdf.text.namings import naming
from sudocad_rdf.text.sounds import outlines, sounds
from tests.formats.samples import quick
from tests.matching.records import _record, field

# The name as a list writes it; the authority's name, with its subfields after bars; the form or the distinction.
# An empty result means that the two are not possible namesakes.
PAIRS = """
Koehler-Baerwald, Soeren ; Köhler-Bärwald, Sören ; spelt out
Köhnke, Jürgen ; Koehnke, Juergen ; spelt out
Oestergaard, Haakon ; Østergård, Håkon ; spelt out
Aaberg, Goeran ; Åberg, Göran ; spelt out
Oehme, Ute ; Öhme, Ute ; spelt out
OEHMKE, JOERG ; Öhmke, Jörg ; spelt out
Goetz Uebelhoer ; Übelhör, Götz ; spelt out
Weiss, Edda ; Weiß, Edda ; same
Tarn, Peter ; Tarn, Patrick ;
Djurovic, Djoko ; Đurović, Đoko ; spelt out
Halvorby, Per (d.y.) ; Halvorby, Per | c d.e. ; other ordinal
Novotek, Jan (ml.) ; Novotek, Jan | c st. ; other ordinal
Straubel, Johann (Sohn) ; Straubel, Johann | c Vater ; other ordinal
Sohn, Erika ; Sohn, Erika ; same
Westerhof, Joh. Seb. ; Westerhof, Johann Sebastian ; other
Vysotzki, Leonid ; Vysockij, Leonid Žanovič ; romanised
Hrytsenkiv, Oleh ; Гриценків, Олег ; romanised
Vulchanov, Hristo ; Вълчанов, Христо ; romanised
Babiniotakis, Christos ; Mpampiniōtakēs, Chrēstos ; romanised
Choukraoui, Khaled ; Shukrāwī, Khālid ; romanised
Wohlfart, Hans ; Wohlfart, Johannes ; nickname
Martin ROY ; Martin, Robert ;
Martin JAB ; Martin, Jean Albert Bruno ; other
Tolkin JRRT ; Tolkin, John Ronald Reuel Tom ; other
Sigebert, Odile ; Sigebert | d II ;
Pierre, Michel ; Pierre | c empereur de Russie ;
Wardle, Humphry ; Wardle, Humphry | c Mrs. ; relative
Wardell, Hugh ; Wardell, Hugh | c (Fictitious character) ; relative
Wardley, Hugh ; Wardley, Hugh | c (Spirit) ; relative
Tarnier, Mme Gaston ; Tarnier, Gaston ; relative
Mrs. Osbert Quill ; Quill, Osbert ; relative
Quillon, Mrs. Edith ; Quillon, Edith ; same
Mme Georgette Tarnaud ; Tarnaud, Georgette ; same
Frau, Gavino ; Frau, Gavino ; same
Pseudo-Theodul ; Theodul ; relative
Brakel, Joos (Circle of) ; Brakel, Joos | c peintre ; relative
Brakelen, Joos (Zzyx) ; Brakelen, Joos ; unread qualifier
Brakelman, Joos (Hrsg.) ; Brakelman, Joos ; same
Ḥamīd ibn Yūsuf Warrāq ; Yūsuf Warrāq ; relative
Warrāqī, Salmā bint Yūsuf ; Warrāqī, Salmā ; fuller
Mạc, Đình Dũng ; Mạc, Đình Dụng ; other marks
Mạch, Thị Hòa ; Mạch, Thị Hoà ; same
Khuc, Van Dung ; Khúc, Văn Dưng ; same
Lefèvre, Irène ; Lefévre, Irène ; same
Radulf, of Tarna ; Radulf | c of Turin ; other epithet
文清, 司馬 ; 司马, 文清 ; other
بديع الزمان الهمذاني، أحمد ; Badīʿ al-Zamān al-Hamaḏānī, Aḥmad ; other
Meierling, Hans jun. ; Meierling, Hans | c sen. ; other ordinal
Léon Marvaux père ; Marvaux, Léon | c fils ; other ordinal
Thornbury JA 3rd ; Thornbury, John Adam | c III ; same ordinal
Ezra Coldbrook III ; Coldbrook, Ezra ; one ordinal
Cecile, Robert, 1st Earl of Tarn ; Cecile, Robert | c 3rd Earl of Tarn ; other ordinal
Eliard, M. (Maria) ; Eliard, M. | g Mario ; other fuller form
Eliard, Joan ; Eliard, J. | g John ; other fuller form
Eliard, Tom ; Eliard, T. S. | g Thomas Stearns ; initials
Soljenkine, Maxime ; Solzhenkin, Maksim ; other
Cherepakin, Y. ; Черепакин, Ю. И. ; other
Tolstikov, Leo ; Толстиков, Лев ; other
Kazantzis, Nikos ; Καζαντζής, Νίκος ; romanised
Ben Jelloul, Taher ; Ibn Jallūl, al-Ṭāhir ; romanised
M. Paul Kranz ; Kranz, Paul ; same
Roemer, Ina ; Römer, Ute ;
Жуковин, Евгений ; Joukovine, Evgueni ; romanised
Žukovin, Evgenij ; Zhukovin, Yevgeny ; romanised
Schukowin, Jewgeni ; Жуковин, Евгений ; romanised
Zhukovin, Evgeny ; Joukovine, Evgueni ; other
Хрущёвский, Фёдор ; Khrushchevskiĭ, Fedor ; romanised
Chruschtschowski, Fjodor ; Hruŝëvskij, Fëdor ; romanised
Khrouchtchevski, Fiodor ; Хрущёвский, Фёдор ; romanised
Tschaikin, Pjotr Iljitsch ; Čajkin, Pëtr Ilʹič ; romanised
Tchaïkine, Piotr ; Chaĭkin, Petr Ilʹich ; romanised
Chouvaloff, Alexandre ; Шувалов, Александр ; romanised
Schuwalow, Alexander ; Shuvalov, Aleksandr ; other
Yeltsov, Yuliya ; Ельцов, Юлия ; romanised
Zwetkowa, Natalja ; Cvetkova, Natalʹâ ; romanised
Iakoubov, Iou. ; Якубов, Юрий ; other
Yakubov, Y. ; Âkubov, Ûrij ; other
Dzhanov, Sergey ; Djanov, Sergueï ; other
Solovyov, Dmitry ; Соловьёв, Дмитрий ; romanised
Vassiliev, Mikhaïl ; Васильев, Михаил ; romanised
Hrytsenko, Hryhoriy ; Гриценко, Григорій ; romanised
Đorđević, Miloš ; Ђорђевић, Милош ; romanised
Djordjevitch, Miloch ; Đorđević, Miloš ; romanised
Shuvalova, Aleksandra ; Шувалов, Александр ;
Shuvalov, Boris ; Шувалов, Александр ;
Zharov, Oleg ; Шаров, Олег ;
Papadakis, Giorgos ; Παπαδάκης, Γιώργος ; romanised
Hatzidakis, Yannis ; Χατζηδάκης, Γιάννης ; romanised
Chatzēdakēs, Giannēs ; Hadjidakis, Yannis ; romanised
Bakoyannis, Evangelos ; Μπακογιάννης, Ευάγγελος ; romanised
Oikonomou, Vasileios ; Οικονόμου, Βασίλειος ; romanised
Ikonomou, Vassilios ; Οικονόμου, Βασίλειος ; romanised
Xenakis, Theodoros ; Ξενάκης, Θεόδωρος ; romanised
Dalaras, Fotini ; Νταλάρας, Φωτεινή ; romanised
Papadakis, Nikos ; Παπαδάκης, Γιώργος ;
Mahfouzi, Naguib ; Maḥfūẓī, Najīb ; romanised
El-Khoury, Youssef ; Ḫūrī, Yūsuf al- ; romanised
Darwich, Mahmoud ; Darwīš, Maḥmūd ; romanised
Cherkaoui, Mohamed ; Sharqāwī, Muḥammad ; romanised
Elmasry, Abdelrahman ; Miṣrī, ʿAbd al-Raḥmān al- ;
Elmasry, Abdurrahman ; Maṣrī, ʿAbd al-Raḥmān al- ; romanised
Kassem, Hussein ; Qāsim, Ḥusayn ; romanised
Djabri, Fatima ; Ǧabrī, Fāṭimaẗ ; romanised
Qasim, Hasan ; Qāsim, Ḥusayn ;
درويش، محمود ; Darwish, Mahmoud ; other
Haddad, Samir ; حداد, سمير ; other
Al-Khatib, Ahmed ; الخطيب, أحمد ; other
Mansour, Abdallah ; منصور, عبد الله ; other
Haddad, Karim ; حداد, سمير ;
Levanoni, David ; לבנוני, דוד ; other
司馬文清 ; 司马, 文清 ; same characters
沢田 明子 ; 澤田, 明子 ; same characters
박, 지훈 ; 박지훈 ; same
周文清 ; Zhou, Wenqing ; other
周文青 ; 周文清 ;
Meiling, Tao ; Tao, Mei-Ling ; swapped
Odile, Ferrand ; Ferrand, Odile ; swapped
Zhao, Wei ; Shao, Wei ;
Liu, Jian ; Liu, Yan ;
Ortiz Vidal, Nuria ; Vidal Ortiz, Nuria ; reordered
Nuria Ortiz Vidal ; Vidal Ortiz, Nuria ; reordered
Ortiz-Vidal, N. ; Vidal-Ortiz, Nuria ; reordered
Ortiz y Vidal, Nuria ; Vidal y Ortiz, Nuria ; reordered
Thornbury AE ; Thornbury, Alice Eleanor ; several initials
Thornbury, AE ; Thornbury, Alice Eleanor ; several initials
AE Thornbury ; Thornbury, Alice Eleanor ; several initials
THORNBURY AE ; Thornbury, Alice Eleanor ; several initials
Thornbury AEK ; Thornbury, Alice Eleanor Kate ; several initials
van der Linde MA ; Linde, Maria Anna van der ; several initials
Thornbury JR ; Thornbury, John Robert ; several initials
Thornbury, M.D. ; Thornbury, Mary Dora ; several initials
Petrakov IV ; Petrakov, Ivan Vasilevich ; several initials
Petrakov, II ; Petrakov, Ivan Ilich ; several initials
D. Thornbury ; Thornbury, Dora ; initials
Thornbury L ; Thornbury, Lena ; initials
Thornbury A ; Thornbury, Alice Eleanor ; initials
Thornbury AK ; Thornbury, Alice Eleanor ;
Thornbury, IAN ; Thornbury, Isaac ;
Meiling LI ; Li, Meiling ; same
Ashgrove, Peggy ; Ashgrove, Margaret ; nickname
Ashgrove, Robert J. ; Ashgrove, Bob J. ; nickname
Dick Ashgrove ; Ashgrove, Richard ; nickname
Ashgrove, Bob K. ; Ashgrove, Robert J. ;
Ashgrove, Chas. ; Ashgrove, Charles ; spelt out
Ashgrove, Thomas H. ; Ashgrove, Thos. H. ; spelt out
Geo. Ashgrove ; Ashgrove, George ; spelt out
Ashgrove, Pierre ; Ashgrove, Peter ;
Prof. Dr. med. Lena Wohlfart ; Wohlfart, Lena ; same
Wohlfart, Dr. Lena ; Wohlfart, Lena ; same
Wohlfart, Lena, Dr. ; Wohlfart, Lena ; same
Dipl.-Ing. Lena Wohlfart ; Wohlfart, Lena ; same
Lena Wohlfart, Ph.D. ; Wohlfart, Lena ; same
Lena Wohlfart MD ; Wohlfart, Lena ; same
Lena Wohlfart, M.D., MPH ; Wohlfart, Lena ; same
Wohlfart, Lena, PhD ; Wohlfart, Lena ; same
Wohlfart PhD, Lena ; Wohlfart, Lena ; same
Mrs Lena Wohlfart ; Wohlfart, Lena ; same
Rev. Hugh Wohlfart, S.J. ; Wohlfart, Hugh ; same
Pr Lena WOHLFART ; Wohlfart, Lena ; same
Wohlfart, Earl ; Wohlfart, Earl ; same
Wohlfart, Jun ; Wohlfart, Jun ; same
Ng, Ma ; Ng, Ma ; same
Coldbrook, Ezra, Jr. ; Coldbrook, Ezra | c Jr. ; same ordinal
Ezra Coldbrook, Jr ; Coldbrook, Ezra | c Junior ; same ordinal
Coldbrook Jr., Ezra ; Coldbrook, Ezra Jr. ; same ordinal
Coldbrook, Ezra (Jr.) ; Coldbrook, Ezra | c Sr. ; other ordinal
EZRA COLDBROOK JR ; Coldbrook, Ezra | c Sr. ; other ordinal
Coldbrook, Ezra, 3rd ; Coldbrook, Ezra | c III ; same ordinal
Coldbrook, Ezra III ; Coldbrook, Ezra | d IV ; other ordinal
Coldbrook, E., Sr. ; Coldbrook, Ezra | c Jr. ; other ordinal
Coldbrook, Ezra, Jr. ; Coldbrook, Ezra ; one ordinal
Marvaux, Léon, fils ; Marvaux, Léon | c père ; other ordinal
Léon Marvaux fils ; Marvaux, Léon | c le jeune ; same ordinal
Marvaux, Léon, l'aîné ; Marvaux, Léon | c le jeune ; other ordinal
Holtbein, Veit, der Ältere ; Holtbein, Veit | c d. J. ; other ordinal
Veit Holtbein the Younger ; Holtbein, Veit | c der Jüngere ; same ordinal
Tavares Filho, Ruy ; Tavares Neto, Ruy ;
Sigebert VII ; Sigebert | d VII | c roi de Thule ; same ordinal
Sigebert VII, King of Thule ; Sigebert | d VII | c roi de Thule ; same ordinal
King Sigebert VII ; Sigebert | d VII | c roi de Thule ; same ordinal
Sigebert Ier ; Sigebert | d I | c roi de Thule ; same ordinal
Sigebert V ; Sigebert | d V | c roi de Thule ; same ordinal
Sigebert 7 ; Sigebert | d VII | c roi de Thule ; same ordinal
Sigebert VIII ; Sigebert | d VII | c roi de Thule ; other ordinal
Sigebert VII, pape ; Sigebert | d VII | c roi de Thule ; other epithet
Pope Sigebert VII ; Sigebert | d VII | c roi de Thule ; other epithet
Sigebert VII, Duke of Thule ; Sigebert | d VII | c roi de Thule ; other epithet
Sigebert VII, King of Avalon ; Sigebert | d VII | c roi de Thule ; other epithet
Sigebert ; Sigebert | d VII | c roi de Thule ; unconfirmed epithet
Sigebert, Vincent ; Sigebert | d V | c roi de Thule ;
Charles XXI, King of Sweden ; Karl | d XXI. | c Schweden, König ; same ordinal
Charles XXI, King of Spain ; Karl | d XXI. | c Schweden, König ; other epithet
John Paul IX, Pope ; Jean-Paul | d IX | c pape ; same ordinal
Radulf, of Brevia ; Radulf | c de Brevia, saint ; same epithet
Radulf de Brevia ; Radulf | c of Brevia, Saint ; same epithet
Radulf, of Tarn ; Radulf de Brevia | c saint ; other epithet
Radulf, Bishop of Brevia ; Radulf | c abbé de Brevia ; unconfirmed epithet
Radulf, the Bald ; Radulf | c the Wise ; other qualifier
Radulf, Saint ; Radulf | c Abbot ; unconfirmed epithet
Radulf de Tarn ; Radulf | c of Brevia, Saint ; other epithet
Pennock, L. M. (Laura May) ; Pennock, L. M. | g Laura May ; same fuller form
Pennock, L. M. (Luke Martin) ; Pennock, L. M. | g Laura May ; other fuller form
Pennock, L. M. (Laura Maud) ; Pennock, L. M. | g Laura May ; other fuller form
L. M. (Luke Martin) Pennock ; Pennock, L. M. | g Laura May ; other fuller form
Pennock, Luke ; Pennock, L. M. | g Laura May ; other fuller form
Pennock, Laura May ; Pennock, L. M. | g Laura May ; same
Pennock, L. M. ; Pennock, L. M. | g Laura May ; same
Pennock, Laura ; Pennock, L. M. | g Laura May ; fuller
Pennock, Laura Maud ; Pennock, Laura M. | g Laura May ; other fuller form
Pennock, James Robert ; Pennock, J. Robert | g James ; same
Quarles, Ivo (Architect) ; Quarles, Ivo | c architecte ; same epithet
Quarles, Ivo (Architect) ; Quarles, Ivo | c Chemist ; other qualifier
Quarles, Alfredo K. ; Quarles, Alfred K. ; slip
Quarles, Alfredo ; Quarles, Alfred ; other
Quarles, Daniela K. ; Quarles, Daniel K. ; other
"""
ROWS = [[cell.strip() for cell in line.split(";")] for line in PAIRS.strip().splitlines()]


def authority(number, heading):
    name, *more = heading.split(" | ")
    family, _, first = name.partition(", ")
    subfields = {"a": family, "b": first} | {each[0]: each[2:] for each in more}
    return _record("00000cx  a2200000   45  ", f"a{number}", [field("200", **subfields)])


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    records = "".join(authority(number, row[1]) for number, row in enumerate(ROWS))
    (folder / "authorities.xml").write_text(f"<collection>{records}</collection>", encoding="utf-8")
    with Catalogue(folder / "store", create=True) as catalogue:
        catalogue.load(folder / "authorities.xml")
        yield catalogue._store.db


@pytest.mark.parametrize("number", range(len(ROWS)), ids=[" ~ ".join(row[:2]) for row in ROWS])
def test_a_name_is_found_and_its_difference_is_told(db, number):
    asked = typed(ROWS[number][0])
    search = NameSearch(db, [asked])
    found = [search.people[iri] for iri in search.found[0] if search.people[iri].identifier == f"a{number}"]
    said = [compare(asked, person) for person in found]
    assert "".join(alike.distinction or alike.form for alike in said) == ROWS[number][2]
    if found:
        back = compare(found[0], asked)
        assert (bool(back.form), back.distinction) == (bool(said[0].form), said[0].distinction)


@quick
@given(st.text("aeiouychjwxstzdgkpmnf", min_size=1, max_size=8))
def test_the_index_has_a_key_for_each_sound_of_a_spelling(spelling):
    for said in sounds(spelling):
        assert outlines(said) & outlines(spelling) or sounds(said) != {said}


PIECES = "Jr. II V Dr. de d' al- M. JA ( ) , . - 7 King of the fils Tarn Ann ü 周 김 Ж ب ʿ PhD saint".split()
texts = st.lists(st.sampled_from([*PIECES, " ", " ", " ", " "]), max_size=6).map("".join)
headings = st.builds(Heading, texts, texts, texts, texts, texts) | st.builds(Heading, texts)


@quick
@given(headings, headings)
def test_any_two_headings_can_be_indexed_and_compared(first, second):
    ours, theirs = naming(first), naming(first, second)
    assert all(key.startswith("~") for key, _ in (*spoken_keys(theirs), *sought_keys(ours, is_dated=True)))
    assert likeness(ours, naming(second), True).form in ("", *FORMS)
    assert ours.names or not ours.written
