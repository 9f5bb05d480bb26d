# Run at install time. In the checkout, the manual links to headers and data beside it. This points
# those links to where the same files have been installed: DOC_FOLDER, and from there TO_HEADERS and
# TO_DATA.
if(NOT IS_ABSOLUTE "${DOC_FOLDER}")
  set(DOC_FOLDER "${CMAKE_INSTALL_PREFIX}/${DOC_FOLDER}")
endif()

function(relink pattern up)
  file(GLOB pages "$ENV{DESTDIR}${DOC_FOLDER}/${pattern}")
  foreach(page ${pages})
    file(READ "${page}" text)
    string(REPLACE "](${up}libtrainctl/include/" "](${up}${TO_HEADERS}/" text "${text}")
    foreach(data tracks rosters scenarios)
      string(REPLACE "](${up}${data}/" "](${up}${TO_DATA}/${data}/" text "${text}")
    endforeach()
    file(WRITE "${page}" "${text}")
  endforeach()
endfunction()

relink(*.md "")
relink(docs/*.md "../")
